format: 1
title: The example pump on an invented river
data: synthetic
campaign: ../../data/raw/rio-de-ondas
height: 8 m
demand: 2600 L/day
river:
  record: record.csv
  rating: rating.csv     # discharge against velocity
  degree: 2
  velocity_factor: 0.8   # the current at the mooring over the rated velocity
