format: 1
title: A choice among catalogued pumps and engines
duty: {flow: 39 L/s, head: 50 m}
transmission_efficiency: 95 %
proposed_speed: 1800 rpm
catalogues: [catalogue.yaml]
