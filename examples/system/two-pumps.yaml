format: 1
title: Two pumps at different speeds on an invented line
fluid: {temperature: 25 °C}
site: {altitude: 450 m}
static_head: 32 m
inlet_level: -2.5 m   # the water surface, from the pumps
pipes:
  - {name: intake, side: suction, length: 6 m, bore: 250 mm, material: steel, fittings: [foot valve, bend]}
  - name: main
    length: 650 m
    bore: 200 mm
    law: hazen-williams
    material: pvc
    fittings: {check valve: 1, gate valve: 1, elbow: 4, exit: 1}
arrangement: parallel
pumps:
  - {name: fast, curve: mark-dy.csv, degree: 3, rated_speed: 3500 rpm}
  - {name: slow, curve: mark-dy.csv, degree: 3, rated_speed: 3500 rpm, speed: 3200 rpm}
