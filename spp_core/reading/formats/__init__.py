"""One file a format. Each gives a `Listing`, or a table of cells."""
