"""Figures and reports of the coil model, sizing and site yield."""
