"""The coil model's calibration, prediction, sizing and site yield."""
