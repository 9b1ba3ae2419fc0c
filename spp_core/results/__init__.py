"""Everything between the chains and the user: communities, predictions, pictures and files."""
