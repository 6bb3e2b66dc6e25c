# The front of cable.yaml, with states at the nodes and lumped mass. It has no manufactured forcing,
# which would cancel the errors of lumping. With no recovery its speed is sqrt(D / 2) (1 - 2 a).
parameters:
  speed: sqrt(0.5) * (1 - 2 * 0.08)
mesh:
  box: {size: [100], cells: [100]}
electrics:
  diffusivity: 1
  cell: {model: fitzhugh-nagumo, epsilon: 0}
initial:
  phi: -80 + 100 / (1 + exp((x - 25) / sqrt(2)))
time: {end: 80, tolerance: 1.0e-10}
output:
  every: 40
  integrals: {excited: (phi + 80) / 100}
expect:
  - set: &nodes {electrics.states: nodes}
    source: closed form
    checks:
      - {value: excited, at: 40, keep: nodes_start}
      - {value: (excited - nodes_start) / 40 / speed - 1, reference: 0, within: 0.03, keep: nodes_error}
  - set: {<<: *nodes, mesh.refine: 1}
    source: theory
    checks:
      - {value: excited, at: 40, keep: nodes_fine}
      - {value: log(nodes_error / ((excited - nodes_fine) / 40 / speed - 1)) / log(2), at_least: 1.9}
  - set: &lumped {electrics.mass: lumped}
    source: closed form
    checks:
      - {value: excited, at: 40, keep: lumped_start}
      - {value: (excited - lumped_start) / 40 / speed - 1, reference: 0, within: 0.03, keep: lumped_error}
  - set: {<<: *lumped, mesh.refine: 1}
    source: theory
    checks:
      - {value: excited, at: 40, keep: lumped_fine}
      - {value: log(lumped_error / ((excited - lumped_fine) / 40 / speed - 1)) / log(2), at_least: 1.9}
  - set: &both {electrics.states: nodes, electrics.mass: lumped}
    source: closed form
    checks:
      - {value: excited, at: 40, keep: both_start}
      - {value: (excited - both_start) / 40 / speed - 1, reference: 0, within: 0.03, keep: both_error}
  - set: {<<: *both, mesh.refine: 1}
    source: theory
    checks:
      - {value: excited, at: 40, keep: both_fine}
      - {value: log(both_error / ((excited - both_fine) / 40 / speed - 1)) / log(2), at_least: 1.9}
  - set: &quadratic {electrics.states: nodes, electrics.mass: lumped, electrics.degree: 2}
    source: closed form
    checks:
      - {value: excited, at: 40, keep: quadratic_start}
      - {value: (excited - quadratic_start) / 40 / speed - 1, reference: 0, within: 0.03, keep: quadratic_error}
  - set: {<<: *quadratic, mesh.refine: 1}
    source: theory
    checks:
      - {value: excited, at: 40, keep: quadratic_fine}
      - {value: log(quadratic_error / ((excited - quadratic_fine) / 40 / speed - 1)) / log(2), at_least: 3.9}
