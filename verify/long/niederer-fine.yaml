# The slab of Niederer et al. 2011 (Phil. Trans. R. Soc. A 369:4331) at 0.1 mm. It needs 3.3 GB.
mesh:
  box: {size: [20, 7, 3], cells: [200, 70, 30]}
electrics:
  conductivity: [0.17 * 0.62 / (0.17 + 0.62), 0.019 * 0.24 / (0.019 + 0.24)]
  surface_to_volume: 140
  capacitance: 0.01
  states: nodes
  cell: {model: ten-tusscher-panfilov}
  stimuli:
    - {in: x < 1.5 and y < 1.5 and z < 1.5, start: 0, duration: 2, current: 50000 uA/cm^3}
time: {end: 49, tolerance: 1e-3}
output:
  every: 5
  fields_every: 100
  activation: {activated: 0}
  probes: {P1: [0, 0, 0], P3: [20, 0, 0], P2: [0, 7, 0], P8: [20, 7, 3], P9: [10, 3.5, 1.5]}
expect:
  - source: the range of the paper's eleven programs at this spacing
    checks:
      - {value: P8.activation, at_least: 37.8, at_most: 48.7}
