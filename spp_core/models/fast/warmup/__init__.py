"""The first state of a chain, and the rivals that may replace it in warm-up."""
