format: 1
data: synthetic   # all but the Mark DY, whose table is from Bier et al. (2004)
pumps:
  - {name: Mark DY, curve: mark-dy.csv, degree: 3, rated_speed: 3500 rpm}
  - {name: Invented A, curve: invented-pump.csv, degree: 2, rated_speed: 1750 rpm}
engines:
  - {name: Invented 35 kW, readings: dynamometer.csv, heating_value: 42.6 MJ/kg, fuel_density: 840 kg/m3}
  - name: Invented 20 kW
    min_speed: 1500 rpm
    max_speed: 3000 rpm
    heating_value: 42.6 MJ/kg
    # N in rpm, T in N m
    full_load_torque: [40, 0.03, -0.0000075]             # 1, N, N^2
    efficiency: [-3e-8, -6e-5, 0, 1.2e-4, 0.007, 0.01]   # N^2, T^2, NT, N, T, 1
