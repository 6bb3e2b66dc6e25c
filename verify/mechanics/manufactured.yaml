# A manufactured solution with inertia, viscosity and active strain together. It is linear in time
# for the studies in space, so that no step adds an error.
parameters:
  swing: 1 + t
mesh:
  box: {size: [1, 1], cells: [4, 4], element: tri}
fibres: {fibre: [2, 1]}
mechanics:
  density: 1 + x
  viscosity: 0.5
  material: {model: guccione, C: 2, bf: 8, bt: 2, bfs: 4}
  active_strain: {model: rossi, calcium: 0.6 + 0.2 * x, mu: 20, normal: 1}
  boundary:
    - {at: [xmin, ymin], displacement: exact}
    - {at: xmax, spring: {normal: 2, tangential: 1}, dashpot: {normal: 1}, robin: 1}
exact:
  displacement: 0.02 * swing * [sin(pi * x) * cos(pi * y), cos(pi * x) * sin(pi * y)]
  pressure: 0.1 * swing * sin(pi * x) * sin(pi * y)
  shortening: 0.02 * swing * (1 + x * y)
time: {end: 0.5, method: backward-euler, step: 0.125}
output:
  probes: {p: [0.5, 0.5]}
expect:
  - name: taylor-hood
    converge: {space: 4}
    source: theory
    checks: &quadratic
      - value: [displacement.L2.rate, velocity.L2.rate]
        at_least: 2.85
      - value: [displacement.H1.rate, pressure.L2.rate, stress.L2.rate, shortening.L2.rate,
                J.L2.rate, fibre_stretch.L2.rate, fibre_stress.L2.rate]
        at_least: 1.9
  - name: three-field, with Propp's viscosity
    set: {mechanics.formulation: three-field, mechanics.degree: 2,
          mechanics.viscosity: {delta: 0.25, beta: 1}}
    converge: {space: 4}
    source: theory
    checks: *quadratic
  - name: displacement, with a regularised shortening
    set: {mechanics.material.bulk: 10, mechanics.material.volumetric: ciarlet, exact.pressure: null,
          mechanics.active_strain.diffusivity: 0.5, mesh.box.element: quad}
    converge: {space: 4}
    source: theory
    checks:
      - {value: [displacement.L2.rate, velocity.L2.rate, shortening.L2.rate], at_least: 1.9}
      - {value: [displacement.H1.rate, shortening.H1.rate, stress.L2.rate], at_least: 0.95}
  - name: backward Euler
    set: &in-time
      parameters.swing: 1 + sin(4 * t)
      exact.displacement: 0.02 * swing * [x * y, x - y^2]
      exact.pressure: 0.1 * swing * x
      exact.shortening: 0.02 * swing
      time.step: 1 / 32
    converge: {time: 4}
    source: theory
    checks:
      - {value: [displacement.L2.rate, velocity.L2.rate, pressure.L2.rate, shortening.L2.rate],
         at_least: 0.9}
  - name: BDF2
    set: {<<: *in-time, time.method: bdf2}
    converge: {time: 4}
    source: theory
    checks: &second-order
      - {value: [displacement.L2.rate, velocity.L2.rate, pressure.L2.rate, shortening.L2.rate],
         at_least: 1.85}
  - name: generalised-alpha
    set: {<<: *in-time, time.method: generalised-alpha}
    converge: {time: 4}
    source: theory
    checks: *second-order
