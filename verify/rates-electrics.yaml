# Rates in space of the monodomain and the bidomain, on every element at both degrees. The solution
# is linear in time, so backward Euler adds no error.
parameters: {degree: 1, slack: 0.1}
mesh:
  box: {size: [1], cells: [8]}
electrics:
  degree: degree
  diffusivity: [0.4, 0.1]
  cell: {model: aliev-panfilov}
exact:
  phi: -40 + 10*(1 + t)*cos(2*x + z)*cos(y - z + 1)
  recovery: 0.3 + 0.1*t*sin(2*x + y - z)
time: {end: 1, method: backward-euler, step: 0.5}
expect:
  - &monodomain
    name: monodomain, line, degree 1
    converge: {space: 3}
    source: theory
    checks:
      - &potential
        value: [phi.L2.rate, phi.H1.rate, recovery.L2.rate]
        at_least: [degree + 1 - slack, degree - slack, degree - slack]
  - &bidomain
    <<: *monodomain
    name: bidomain, line, degree 1
    set: &two
      electrics.model: bidomain
      electrics.diffusivity: {intracellular: [0.4, 0.1], extracellular: [0.5, 0.3]}
      exact.phi_e: 5*(2 - t)*sin(x + y)*cos(x - 2*z)
    checks:
      - *potential
      - {value: [phi_e.L2.rate, phi_e.H1.rate], at_least: [degree + 1 - slack, degree - slack]}
  - {<<: *monodomain, name: "monodomain, line, degree 2", set: &quadratic {parameters.degree: 2}}
  - {<<: *bidomain, name: "bidomain, line, degree 2", set: {<<: [*two, *quadratic]}}
  - <<: *monodomain
    name: monodomain, tri, degree 1
    set: &tri
      mesh.box: {size: [1, 1], cells: [6, 6], element: tri}
      fibres.fibre: [4, 3]
  - {<<: *bidomain, name: "bidomain, tri, degree 1", set: {<<: [*tri, *two]}}
  - {<<: *monodomain, name: "monodomain, tri, degree 2", set: {<<: [*tri, *quadratic]}}
  - {<<: *bidomain, name: "bidomain, tri, degree 2", set: {<<: [*tri, *two, *quadratic]}}
  - <<: *monodomain
    name: monodomain, quad, degree 1
    set: &quad
      mesh.box: {size: [1, 1], cells: [6, 6], element: quad}
      fibres.fibre: [4, 3]
  - {<<: *bidomain, name: "bidomain, quad, degree 1", set: {<<: [*quad, *two]}}
  - {<<: *monodomain, name: "monodomain, quad, degree 2", set: {<<: [*quad, *quadratic]}}
  - {<<: *bidomain, name: "bidomain, quad, degree 2", set: {<<: [*quad, *two, *quadratic]}}
  - <<: *monodomain
    name: monodomain, tet, degree 1
    set: &tet
      mesh.box: {size: [1, 1, 1], cells: [2, 2, 2], element: tet}
      fibres.fibre: [2, 2, 1]
      parameters.slack: 0.25
  - {<<: *bidomain, name: "bidomain, tet, degree 1", set: {<<: [*tet, *two]}}
  - {<<: *monodomain, name: "monodomain, tet, degree 2", set: {<<: [*tet, *quadratic]}}
  - {<<: *bidomain, name: "bidomain, tet, degree 2", set: {<<: [*tet, *two, *quadratic]}}
  - <<: *monodomain
    name: monodomain, hex, degree 1
    set: &hex
      mesh.box: {size: [1, 1, 1], cells: [2, 2, 2], element: hex}
      fibres.fibre: [2, 2, 1]
      parameters.slack: 0.25
  - {<<: *bidomain, name: "bidomain, hex, degree 1", set: {<<: [*hex, *two]}}
  - {<<: *monodomain, name: "monodomain, hex, degree 2", set: {<<: [*hex, *quadratic]}}
  - {<<: *bidomain, name: "bidomain, hex, degree 2", set: {<<: [*hex, *two, *quadratic]}}
