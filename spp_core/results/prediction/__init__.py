"""Predictions as users meet them: by name, with reasons, and with how well they did."""
