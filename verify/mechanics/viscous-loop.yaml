# An incompressible cube is stretched and released. The area of its loop of force against length
# is the work that the viscosity dissipates.
parameters:
  length: 1 + 0.1 * (1 - cos(2 * pi * t / 100))
  speed: rate(length)
  eta: 50
mesh:
  box: {size: [1, 1, 1], cells: [1, 1, 1]}
mechanics:
  viscosity: eta
  material: {model: guccione, C: 2, bf: 8, bt: 2, bfs: 4}
  boundary:
    - {at: xmin, displacement: {x: 0}}
    - {at: ymin, displacement: {y: 0}}
    - {at: zmin, displacement: {z: 0}}
    - {at: xmax, displacement: {x: length - 1}}
time: {end: 100, tolerance: 1e-6}
output:
  every: 0.5
  probes: {p: [1, 1, 1]}
expect:
  - name: eta dE/dt
    source: the integral of eta dE/dt:dE/dt
    checks:
      - {value: eta * speed^2 * (length^2 + 1 / (2 * length^4)), take: integral, keep: work}
      - {value: p.stress_xx / length * speed, take: integral, reference: work, within: 0.1%}
  - name: Propp's form
    set: {mechanics.viscosity: {delta: eta, beta: 200}, mechanics.formulation: three-field}
    source: the integral of the viscous stress times the rate of deformation
    checks:
      - value: eta * exp(400 * (length - 1 / length^2) * speed) * speed^2 * (2 + 1 / length^3)
        take: integral
        keep: work_of_propp
      - {value: p.stress_xx / length * speed, take: integral, reference: work_of_propp, within: 0.1%}
