# The exact solutions of Pathmanathan and Gray 2014, with states at the nodes and lumped mass.
# Nothing is forced: a derived forcing would cancel the errors of lumping and of interpolation.
parameters:
  degree: 1
  slack: 0.1
  c: -5.9 # the eigenvalue of the mode, which depends on the dimension
  k: 1/sqrt(2)
  mode: cos(pi*x) * cos(2*pi*y) * cos(3*pi*z)
  G: 1 + x*y^2
  V: sqrt(1 + t) * mode
mesh:
  box: {size: [1, 1], cells: [12, 12], element: tri}
electrics:
  degree: degree
  states: nodes
  mass: lumped
  conductivity: [1.1/pi^2, 1.2/pi^2, 0.3/pi^2]
  surface_to_volume: 3
  capacitance: 2
  cell: {file: models/pathmanathan-gray.yaml, beta: c}
initial: {phi: mode, u1: G + mode, u2: 1/sqrt(G)}
reference: {phi: V, u1: (1 + t)*G + V, u2: 1/((1 + t)*sqrt(G))}
time: {end: 1, tolerance: 1.0e-8}
expect:
  - &study
    name: tri, nodes and lumped
    converge: {space: 3}
    source: Pathmanathan and Gray 2014
    checks:
      - {value: [phi.L2.rate, u1.L2.rate, u2.L2.rate], at_least: degree + 1 - slack}
      - {value: phi.H1.rate, at_least: degree - slack}
  - {<<: *study, name: "tri, nodes", set: {electrics.mass: consistent}}
  - {<<: *study, name: "tri, lumped", set: {electrics.states: points}}
  - <<: *study
    name: tri, nodes, degree 2
    converge: {space: 2}
    set: {electrics.mass: consistent, parameters.degree: 2}
  - <<: *study
    name: quad, nodes and lumped, degree 2
    converge: {space: 2}
    set: {mesh.box.element: quad, parameters.degree: 2}
  - <<: *study
    name: quad, nodes and lumped, bidomain
    set:
      mesh.box.element: quad
      electrics.model: bidomain
      electrics.conductivity:
        intracellular: [1.1/pi^2, 1.2/pi^2, 0.3/pi^2]
        extracellular: [1.1/pi^2*(1 - k)/k, 1.2/pi^2*(1 - k)/k, 0.3/pi^2*(1 - k)/k]
      electrics.cell.beta: c*(1 - k)
      reference.phi_e: -k*V
  - <<: *study
    name: hex, nodes and lumped
    converge: {space: 2}
    set:
      mesh.box: {size: [1, 1, 1], cells: [4, 8, 12], element: hex}
      parameters.c: -8.6
      parameters.G: 1 + x*y^2*z^3
      parameters.slack: 0.25
      time.tolerance: 1.0e-6
