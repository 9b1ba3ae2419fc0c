"""The prior of the patches, and the moves of what is learned about it."""
