"""Figures, tables, reports, the lab page and translations."""
