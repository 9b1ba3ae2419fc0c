"""From stored states to communities. Nothing here knows of a whole fit."""
