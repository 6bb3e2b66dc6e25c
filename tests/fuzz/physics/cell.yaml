electrics:
  cell: {model: passive, rest: -80, time_constant: 2}
  currents: [{model: outward}]
  stimuli: [{duration: 2, reverse_after: 1, time_constant: 3, rate: 1}]
initial: {phi: -70 mV}
time: {end: 5, tolerance: 1e-4}
