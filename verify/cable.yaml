# With no recovery, the cubic membrane's front has the speed sqrt(D / 2) (1 - 2 a). The speed measured is
# how fast the excited length grows, once the front has settled on the mesh.
parameters:
  speed: sqrt(0.5) * (1 - 2 * 0.08)
mesh:
  box: {size: [100], cells: [50]}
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
  - set: {mesh.refine: 1}
    source: closed form
    checks:
      - {value: excited, at: 40, keep: before}
      - {value: (excited - before) / 40, reference: speed, within: 1%}
      - {value: abs((excited - before) / 40 - speed), keep: coarse}
  - set: {mesh.refine: 2}
    source: linear elements are of second order at least
    checks:
      - {value: excited, at: 40, keep: earlier}
      - {value: log(coarse / abs((excited - earlier) / 40 - speed)) / log(2), at_least: 1.9}
