"""A fit's groups as users meet them: with numbers, names, colours and places in the matrix."""
