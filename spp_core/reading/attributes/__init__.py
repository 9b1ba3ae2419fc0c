"""Attributes that inform a fit: from a table, a list or a Python object to `Features`."""
