"""What is kept on disk: its format, its upgrades, and the checks at load."""
