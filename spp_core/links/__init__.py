"""From stored states and local evidence to predictions. Nothing here knows of a whole fit."""
