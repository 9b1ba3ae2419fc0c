"""What the links around a pair say about it, and how much each kind of evidence weighs."""
