format: 1
title: Twenty-four scenarios on an invented line
data: synthetic   # made by this twin, with noise and a flow meter's spike; it validates nothing
log: scenarios-log.csv
fluid: {density: 998 kg/m^3, viscosity: 1.004e-6 m^2/s}
motor:            # from its nameplate
  line_voltage: 220 V
  frequency: 60 Hz
  poles: 2
  power: 2.2 kW
  rated_speed: 3450 rpm
  rated_current: 8.04 A
  no_load_current: 4 A
  inertia: 0.00198 kg m^2
inverter: {ramp_time: 6 s}
control: {tap: discharge, gain: 1.5 Hz/m, integral_time: 0.6 s}
pump: {curve: rig-pump.csv, rated_speed: 3450 rpm, shutoff_head: 25 m, efficiency: 0.65}
inlet_level: 2 m
outlet_level: 2.5 m
line:
  - {pipe: intake, length: 6 m, bore: 52.4 mm, roughness: fit, loss_coefficient: 0.8}
  - {tap: suction, elevation: 0 m}
  - pump
  - {tap: discharge, elevation: 0 m}
  - {pipe: main, length: 55 m, bore: 52.4 mm, roughness: fit, loss_coefficient: 3}
  - {valve: valve, bore: 52.4 mm, loss_coefficient: {open: 0.5, half: fit}}
sensors: {flow: 0.03 L/s, pressure: 0.03 mca}
simulate:         # on the calibrated twin, from rest
  - {name: ramp to 55 Hz, frequency: 55 Hz, valves: {valve: open}, duration: 15 s}
  - {name: hold 18 mca, setpoint: 18 mca, valves: {valve: half}, duration: 15 s}
