"""From files to checked SI values."""
