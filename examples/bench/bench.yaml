format: 1
title: The eight segments of a teaching bench
data: synthetic   # Paiva et al. (2020) print no readings; sizes and readings here are invented
fluid: {temperature: 22 °C}
readings: readings.csv
segments:         # length is the straight pipe between the taps
  - {name: 1, title: Elbows, kind: equivalent-length, count: 4, bore: 27.8 mm, length: 1.2 m, material: pvc}
  - {name: 2, title: Bends, kind: equivalent-length, count: 4, bore: 27.8 mm, length: 1.2 m, material: pvc}
  - {name: 3a, title: Elbow, kind: local-loss, bore: 27.8 mm, length: 0.4 m, material: pvc}
  - {name: 3b, title: Bend, kind: local-loss, bore: 27.8 mm, length: 0.4 m, material: pvc}
  - {name: 3c, title: Globe valve, kind: local-loss, bore: 27.8 mm, length: 0.4 m, material: pvc}
  - name: 4
    title: Reducer
    kind: reducer
    bore: 35.2 mm
    length: 0.15 m
    outlet_bore: 21.6 mm
    outlet_length: 0.15 m
    material: pvc
  - {name: 5, title: Venturi, kind: venturi, bore: 27.8 mm, outlet_bore: 16 mm, discharge_coefficient: 0.98}
  - {name: 6, title: PVC pipe, kind: friction, bore: 27.8 mm, length: 2 m, material: pvc}
  - {name: 7, title: Galvanised pipe, kind: friction, bore: 27.3 mm, length: 2 m, material: galvanised steel}
  - {name: 8, title: Clear tube, kind: regime, bore: 20 mm}
pumps: {readings: pumps.csv, degree: 2}
uncertainty:      # standard uncertainties
  per_reading: {flow: 0.5 %, head: 1.5 mm}
  shared: {flow: 0.5 %, bore: 0.05 mm, length: 2 mm, viscosity: 1 %, discharge_coefficient: 1 %}
