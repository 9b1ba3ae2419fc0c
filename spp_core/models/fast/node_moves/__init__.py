"""Moving the nodes through the order, while the patches stay."""
