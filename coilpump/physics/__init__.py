"""Equations only: SI arrays in, SI arrays out. Rotation is in revolutions per second."""
