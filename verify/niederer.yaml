# The slab of Niederer et al. 2011 (Phil. Trans. R. Soc. A 369:4331), excited in one corner.
parameters: {h: 0.5}
mesh:
  box: {size: [20, 7, 3], cells: [20 / h, 7 / h, 3 / h]}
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
  - name: 0.5 mm
    set: {time.end: 70}
    source: the range of Cardioid, fenicsx-beat and Chaste at this spacing
    checks:
      - &stimulus {value: P1.activation, reference: 1.22, within: 0.03,
                   source: "those three programs, which give 1.215 to 1.235"}
      - {value: [P2.activation, P8.activation, P9.activation], at_least: [27.9, 36.3, 17.6],
         at_most: [107.9, 120.2, 55.2]}
      - {value: P8.activation, keep: coarse}
  - name: 0.2 mm
    set: {parameters.h: 0.2}
    source: the range of Cardioid and fenicsx-beat at this spacing
    checks:
      - *stimulus
      - {value: [P8.activation, P9.activation], at_least: [38.2, 18], at_most: [53.7, 23.8]}
      - {value: abs(P8.activation - 42.8), at_most: abs(coarse - 42.8) / 2.5,
         source: "the paper's converged time, approached at first order or better"}
