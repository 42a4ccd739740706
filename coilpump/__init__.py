"""Analysis of field tests of spiral coil pumps."""

__version__ = "0.1.0"
