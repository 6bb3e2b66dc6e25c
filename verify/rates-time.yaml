# Rates in time of all seven fields. The elements hold the solution exactly, so the mesh adds no error.
mesh:
  box: {size: [1, 1], cells: [2, 2], element: tri}
fibres:
  fibre: [0.8, 0.6]
electrics:
  model: bidomain
  degree: 2
  diffusivity: {intracellular: [0.4, 0.1], extracellular: [0.5, 0.3]}
  stress_assisted: 0.005
  cell: {model: aliev-panfilov}
mechanics:
  formulation: three-field
  degree: 2
  material: {model: neo-hooke, mu: 10}
  active: {model: nash-panfilov, k: 0.1, measure: isochoric}
  boundary:
    - {at: xmin, displacement: exact}
exact:
  phi: -40 + 20*sin(2*t)*(1 + x*y)
  phi_e: 5*cos(t)*(x - y)
  displacement: [0.05*sin(t)*x, 0.05*cos(2*t)*(x - y)]
  pressure: 10 + 2*sin(t)
  recovery: 0.3 + 0.1*sin(3*t)
  tension: 1 + sin(2*t)
time: {end: 1, method: backward-euler, step: 0.05}
output:
  every: 0.05
  integrals:
    error: (phi + 40 - 20*sin(2*t)*(1 + x*y))^2/100^2 + (tension - 1 - sin(2*t))^2/10^2
expect:
  - name: backward Euler
    converge: {time: 4}
    source: theory
    checks:
      - value: &rates [phi.L2.rate, phi_e.L2.rate, displacement.L2.rate, pressure.L2.rate,
                       stress.L2.rate, recovery.L2.rate, tension.L2.rate]
        at_least: 0.9
  - name: BDF2
    set: {time.method: bdf2}
    converge: {time: 4}
    source: theory
    checks:
      - {value: *rates, at_least: 1.9}
  - name: segregated
    set: {time.method: segregated, time.substeps: 2}
    converge: {time: 4}
    source: theory
    checks:
      - {value: *rates, at_least: 0.9}
  # Under error control, each decade of tolerance must at least halve the greatest error.
  - set: {time: {end: 1, tolerance: 1.0e-4}}
    checks:
      - &error {value: sqrt(error), take: max, keep: e4}
  - set: {time: {end: 1, tolerance: 1.0e-5}}
    source: &control the error at ten times the tolerance
    checks:
      - {<<: *error, keep: e5, at_most: e4/2}
  - set: {time: {end: 1, tolerance: 1.0e-6}}
    source: *control
    checks:
      - {<<: *error, keep: e6, at_most: e5/2}
  - set: {time: {end: 1, tolerance: 1.0e-7}}
    source: *control
    checks:
      - {<<: *error, keep: e7, at_most: e6/2}
  - set: {time: {end: 1, tolerance: 1.0e-8}}
    source: *control
    checks:
      - {<<: *error, keep: e8, at_most: e7/2}
      - {value: e4/e8, at_least: 1000, source: three decades of error for four of tolerance}
