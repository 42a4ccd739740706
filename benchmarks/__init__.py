"""Speed and memory targets, as ratios within one run. `make bench ONLY=field` runs one module."""
