# The exact solutions of Pathmanathan and Gray 2014. Nothing is forced, and nothing is derived.
# A rate must not be too high either: a small error in a term can cancel that of the mesh.
parameters:
  degree: 1
  slack: 0.1
  c: -1.1 # the eigenvalue of the mode, which depends on the dimension
  k: 1/sqrt(2)
  mode: cos(pi*x) * cos(2*pi*y) * cos(3*pi*z)
  G: 1 + x
  V: sqrt(1 + t) * mode
mesh:
  box: {size: [1], cells: [10]}
electrics:
  degree: degree
  conductivity: [1.1/pi^2, 1.2/pi^2, 0.3/pi^2]
  surface_to_volume: 3
  capacitance: 2
  cell: {file: models/pathmanathan-gray.yaml, beta: c}
initial: {phi: mode, u1: G + mode, u2: 1/sqrt(G)}
reference: {phi: V, u1: (1 + t)*G + V, u2: 1/((1 + t)*sqrt(G))}
time: {end: 1, tolerance: 1.0e-8}
expect:
  - &monodomain
    name: monodomain, line
    converge: {space: 3}
    source: Pathmanathan and Gray 2014
    checks:
      - {value: [phi.L2.rate, u1.L2.rate, u2.L2.rate], reference: degree + 1, within: slack}
      - {value: phi.H1.rate, at_least: degree - slack}
  - <<: *monodomain
    name: monodomain, square
    set: &square
      mesh.box: {size: [1, 1], cells: [10, 10], element: tri}
      parameters.c: -5.9
      parameters.G: 1 + x*y^2
  - <<: *monodomain
    name: monodomain, cube
    converge: {space: 2}
    set: &cube
      mesh.box: {size: [1, 1, 1], cells: [4, 8, 12], element: hex}
      parameters.c: -8.6
      parameters.G: 1 + x*y^2*z^3
      parameters.slack: 0.25
      time.tolerance: 1.0e-6
  - &bidomain
    name: bidomain, line
    set: &two-domains
      electrics.model: bidomain
      electrics.conductivity:
        intracellular: [1.1/pi^2, 1.2/pi^2, 0.3/pi^2]
        extracellular: [1.1/pi^2*(1 - k)/k, 1.2/pi^2*(1 - k)/k, 0.3/pi^2*(1 - k)/k]
      electrics.cell.beta: c*(1 - k)
      reference.phi_e: -k*V
    converge: {space: 3}
    source: Pathmanathan and Gray 2014
    checks:
      - value: [phi.L2.rate, phi_e.L2.rate, u1.L2.rate, u2.L2.rate]
        reference: degree + 1
        within: slack
      - {value: [phi.H1.rate, phi_e.H1.rate], at_least: degree - slack}
  - {<<: *bidomain, name: "bidomain, square", set: {<<: [*two-domains, *square]}}
  - {<<: *bidomain, name: "bidomain, cube", set: {<<: [*two-domains, *cube]}, converge: {space: 2}}
