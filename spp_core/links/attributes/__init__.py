"""What the nodes' attributes say about links."""
