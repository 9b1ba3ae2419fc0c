"""Fit several models on the same splits, and set their scores side by side."""
