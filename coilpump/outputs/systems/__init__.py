"""Figures and reports of conventional pumps, the bench and the twin."""
