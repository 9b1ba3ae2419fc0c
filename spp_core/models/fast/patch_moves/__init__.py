"""Moving the patches on a grid, while the order stays. One move a file."""
