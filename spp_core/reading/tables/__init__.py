"""Tables of cells, from text or a sheet, and what their rows and columns mean."""
