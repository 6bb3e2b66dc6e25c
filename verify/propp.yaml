# Propp et al. 2020, section 4.1, with a fifth of the displacement: at the printed amplitude the
# material is not elliptic. The pressure term is p J I, and fibres bear compression.
parameters:
  degree: 1
  D0: 1.171
  D1: 0.9
  Ta: 1 + 0.1*cos(pi*x)*sin(pi*y)
mesh:
  box: {size: [1, 1], cells: [16, 16], element: tri}
fibres: {fibre: [0, 1], sheet: [-1, 0]}
mechanics:
  formulation: three-field
  degree: degree
  stabilisation: 0.25
  material:
    {model: holzapfel-ogden, a: 0.236, b: 10.81, af: 1.160, bf: 14.15, as: 3.724, bs: 5.165,
     afs: 4.010, bfs: 11.60}
  active: {tension: Ta, measure: nominal}
  boundary:
    - {at: all, displacement: exact}
exact:
  displacement: [0.02*sin(pi*x)*cos(pi*y), 0.02*cos(pi*x)*sin(pi*y)]
  pressure: 0.1*sin(pi*x)*sin(pi*y)
expect:
  - name: the solid alone, linear
    converge: {space: 3}
    source: FEniCS, on the same meshes
    checks:
      - &rates
        value: [stress.L2.rate, displacement.H1.rate, pressure.L2.rate]
        at_least: degree - 0.1
        source: Propp et al. 2020
      - {value: stress.L2, at: [1, 2], reference: [8.2328e-2, 4.1133e-2], within: 0.1%}
      - {value: displacement.H1, at: [1, 2], reference: [3.1021e-3, 1.5462e-3], within: 0.1%}
      - {value: pressure.L2, at: [1, 2], reference: [6.3694e-3, 2.5231e-3], within: 0.1%}
  - name: the solid alone, quadratic
    set: {parameters.degree: 2, mesh.box.cells: [8, 8]}
    converge: {space: 3}
    source: FEniCS, on the same meshes
    checks:
      - *rates
      - {value: stress.L2, at: [1, 2], reference: [7.5300e-3, 1.8935e-3], within: 0.1%}
      - {value: displacement.H1, at: [1, 2], reference: [2.3843e-4, 5.9686e-5], within: 0.1%}
      - {value: pressure.L2, at: [1, 2], reference: [2.1231e-4, 4.3944e-5], within: 0.1%}
  # The solution is constant in time, so the one step adds no error.
  - &coupled
    name: coupled, linear
    set: &coupling
      electrics:
        degree: degree
        deformation: propp
        diffusivity: [1.5*D0 + D1*phi, D0 + D1*phi]
        stress_assisted: 0.01
        cell: {file: models/propp-test.yaml}
      mechanics.active: {model: propp, calcium: r, alpha2: 1, alpha3: 0, diffusivity: D0}
      exact.phi: 1 + 0.1*cos(pi*x)*cos(pi*y)
      exact.r: 0.1*cos(pi*x)*sin(pi*y)*sin(pi*x)
      exact.tension: Ta
      time: {end: 1, method: backward-euler, step: 1}
    converge: {space: 3}
    source: Propp et al. 2020
    checks:
      - *rates
      - {value: [phi.H1.rate, r.L2.rate, tension.H1.rate], at_least: degree - 0.1}
  - <<: *coupled
    name: coupled, quadratic
    set: {<<: *coupling, parameters.degree: 2, mesh.box.cells: [8, 8]}
