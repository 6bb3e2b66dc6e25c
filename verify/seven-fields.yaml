# A manufactured solution for all seven fields at once. It is linear in time, so backward Euler
# adds no error.
parameters: {degree: 1, slack: 0.1}
mesh:
  box: {size: [1, 1], cells: [4, 4], element: tri}
fibres:
  fibre: [0.8, 0.6]
electrics:
  model: bidomain
  degree: degree
  diffusivity: {intracellular: [0.4, 0.1], extracellular: [0.5, 0.3]}
  stress_assisted: 0.005
  cell: {model: aliev-panfilov}
mechanics:
  formulation: three-field
  degree: degree
  stabilisation: 0.02
  material: {model: neo-hooke, mu: 10}
  active: {model: nash-panfilov, k: 0.1, measure: isochoric}
  boundary:
    - {at: xmin, displacement: exact}
exact:
  phi: -40 + 10*(1 + t)*cos(pi*x)*cos(pi*y)
  phi_e: 5*(2 - t)*cos(pi*x)*cos(2*pi*y)
  displacement:
    - 0.02*(1 + t)*sin(pi*x)*cos(pi*y)
    - 0.02*(1 + t)*x*sin(pi*y)
  pressure: 10 + 2*sin(pi*x)*cos(pi*y)
  recovery: 0.3 + 0.1*t*sin(pi*x)
  tension: 1 + t*x*y
time: {end: 1, method: backward-euler, step: 0.5}
expect:
  - &study
    name: tri, linear
    converge: {space: 4}
    source: theory
    checks:
      - value: [phi.H1.rate, phi_e.H1.rate, displacement.H1.rate, pressure.L2.rate, stress.L2.rate,
                recovery.L2.rate, tension.L2.rate]
        at_least: degree - slack
  - {<<: *study, name: "tri, quadratic", set: {parameters.degree: 2}}
  - &solid
    <<: *study
    name: tet, linear
    set: &tet
      mesh.box: {size: [1, 1, 1], cells: [4, 4, 4], element: tet}
      parameters.slack: 0.25
      fibres.fibre: [2, 2, 1]
      exact:
        phi: -40 + 10*(1 + t)*cos(2*x)*cos(y + z)
        phi_e: 5*(2 - t)*cos(x + y)*cos(2*z)
        displacement:
          - 0.02*(1 + t)*sin(2*x)*cos(y + z)
          - 0.02*(1 + t)*x*sin(2*y - z)
          - 0.02*(1 + t)*sin(x + 2*z)*y
        pressure: 10 + 2*sin(2*x + z)*cos(2*y)
        recovery: 0.3 + 0.1*t*sin(2*x + z)
        tension: 1 + t*x*y*z
      time.step: 1
    converge: {space: 4 - degree}
  - <<: *solid
    name: tet, quadratic
    set: {<<: *tet, parameters.degree: 2}
  - <<: *solid
    name: hex, linear
    set: &hex {<<: *tet, mesh.box: {size: [1, 1, 1], cells: [4, 4, 4], element: hex}}
  - <<: *solid
    name: hex, quadratic
    set: {<<: *hex, parameters.degree: 2}
