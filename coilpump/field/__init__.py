"""A field campaign: reduction, quality flags, uncertainty, fits and the Tailer check."""
