"""Which of the nodes' attributes are used, and how much. Groups and links both build on it."""
