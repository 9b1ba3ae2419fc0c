"""What a fit says about the attributes that informed it."""
