# The trend of Table 3 in Propp et al. 2020: a coarser mesh or a longer step gives a faster wave, and the
# speed settles as both shrink. This is their membrane and diffusion on a strip at rest, one square wide.
parameters:
  D0: 1.171 cm^2/s
  D1: 0.9 cm^2/s # for each 85.7 mV
  cells: 44 # their h is the diagonal: 0.39 mm here, and 0.19 and 0.085 mm below
mesh:
  box: {size: [12, 12 / cells], cells: [cells, 1], element: tri}
electrics:
  diffusivity: [1.5 * D0 + D1 * (phi + 84) / 85.7, D0 + D1 * (phi + 84) / 85.7]
  cell: {model: bueno-orovio}
  stimuli:
    - {in: x < 1, duration: 3, rate: 3 * 85.7}
time: {end: 9, method: backward-euler, step: 0.1}
output:
  probes: {near: [5, 0], far: [10, 0]}
  activation: {activated: -40}
expect:
  - set: {parameters.cells: 44, time.step: 0.1}
    source: &trend Propp et al. 2020, Table 3
    checks:
      - {value: &speed 5 / (far.activation - near.activation), keep: speed11}
  - set: {parameters.cells: 44, time.step: 0.05}
    source: *trend
    checks:
      - {value: *speed, keep: speed12}
      - {value: speed11 - speed12, at_least: 0.001}
  - set: {parameters.cells: 44, time.step: 0.01}
    source: *trend
    checks:
      - {value: *speed, keep: speed13}
      - {value: speed12 - speed13, at_least: 0.001}
  - set: {parameters.cells: 88, time.step: 0.1}
    source: *trend
    checks:
      - {value: *speed, keep: speed21}
      - {value: speed11 - speed21, at_least: 0.001}
  - set: {parameters.cells: 88, time.step: 0.05}
    source: *trend
    checks:
      - {value: *speed, keep: speed22}
      - {value: [speed12 - speed22, speed21 - speed22], at_least: 0.001}
  - set: {parameters.cells: 88, time.step: 0.01}
    source: *trend
    checks:
      - {value: *speed, keep: speed23}
      - {value: [speed13 - speed23, speed22 - speed23], at_least: 0.001}
  - set: {parameters.cells: 200, time.step: 0.1}
    source: *trend
    checks:
      - {value: *speed, keep: speed31}
      - {value: speed21 - speed31, at_least: 0.001}
  - set: {parameters.cells: 200, time.step: 0.05}
    source: *trend
    checks:
      - {value: *speed, keep: speed32}
      - {value: [speed22 - speed32, speed31 - speed32], at_least: 0.001}
  - set: {parameters.cells: 200, time.step: 0.01}
    source: *trend
    checks:
      - {value: *speed, keep: speed33}
      - {value: [speed23 - speed33, speed32 - speed33], at_least: 0.001}
      # Backward Euler is of first order, so this is the speed at a step of 0.
      - value: speed33 - (speed32 - speed33) / 4
        reference: 1.1494
        within: 0.5%
        source: explicit finite differences, extrapolated from h = 0.02 and 0.01 mm
