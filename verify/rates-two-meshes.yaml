# A manufactured solution for all seven fields, with the tissue on a finer mesh than the solid. It
# is linear in time, so backward Euler adds no error. Conduction sees the solid's gradient and
# stress, so the potentials are of no higher order in H1 than the solid.
parameters: {tissue: 1, solid: 1, slack: 0.1, least: "min(tissue, solid)"}
mesh:
  box: {size: [1, 1], cells: [4, 4], element: tri}
fibres:
  fibre: [0.8, 0.6]
electrics:
  model: bidomain
  refine: 1
  degree: tissue
  diffusivity: {intracellular: [0.4, 0.1], extracellular: [0.5, 0.3]}
  stress_assisted: 0.005
  cell: {model: aliev-panfilov}
mechanics:
  formulation: three-field
  degree: solid
  stabilisation: 0.02
  material: {model: neo-hooke, mu: 10}
  active: {model: nash-panfilov, k: 0.1, measure: isochoric}
  boundary:
    - {at: xmin, displacement: exact}
exact:
  phi: -40 + 10*(1 + t)*cos(2*x)*cos(y + z)
  phi_e: 5*(2 - t)*cos(x + y)*cos(2*z)
  displacement:
    - 0.02*(1 + t)*sin(2*x)*cos(y + z)
    - 0.02*(1 + t)*x*sin(2*y - z)
    - 0.02*(1 + t)*sin(2*z)*cos(x - y)
  pressure: 10 + 2*sin(2*x + z)*cos(2*y)
  recovery: 0.3 + 0.1*t*sin(2*x + z)
  tension: 1 + t*x*sin(y + z)
time: {end: 1, method: backward-euler, step: 1}
expect:
  - &study
    name: tri, degrees 1 and 1
    converge: {space: 3}
    source: theory
    checks:
      - value: [phi.H1.rate, phi_e.H1.rate, recovery.L2.rate, tension.L2.rate]
        at_least: least - slack
      - value: [displacement.H1.rate, pressure.L2.rate, stress.L2.rate]
        at_least: solid - slack
      - {value: [phi.L2.rate, displacement.L2.rate], at_least: least + 1 - 2 * slack}
  - {<<: *study, name: "tri, degrees 2 and 2", set: {parameters.tissue: 2, parameters.solid: 2}}
  - <<: *study
    name: tri, degrees 1 and 2, two levels, states at the nodes
    set: {parameters.solid: 2, electrics.refine: 2, electrics.states: nodes}
  - <<: *study
    name: quad, degrees 2 and 1
    set: {mesh.box.element: quad, parameters.tissue: 2}
  - <<: *study
    name: quad, degrees 1 and 2, nodes and lumped
    set: {mesh.box.element: quad, parameters.solid: 2, electrics.states: nodes, electrics.mass: lumped}
  - <<: *study
    name: tet, degrees 1 and 2
    converge: {space: 2}
    set:
      <<: &solid {parameters.slack: 0.25, fibres.fibre: [2, 2, 1]}
      mesh.box: {size: [1, 1, 1], cells: [2, 2, 2], element: tet}
      parameters.solid: 2
  - <<: *study
    name: hex, degrees 1 and 1
    set: {<<: *solid, mesh.box: {size: [1, 1, 1], cells: [2, 2, 2], element: hex}}
