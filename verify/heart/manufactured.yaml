# A manufactured solution for the seven fields, a cavity and a circuit with a nonlinear valve. It is
# linear in time, so backward Euler adds no error.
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
circulation:
  cavities:
    lv: {at: xmax, about: [3, 0.5]}
  unknowns: {artery: 0, flow: 0}
  equations:
    - rate(lv.volume) = -flow
    - flow + flow^3 = (lv.pressure - artery) / 20
    - rate(artery) / 10 = flow - artery / 5
exact:
  phi: -40 + 10*(1 + t)*cos(pi*x)*cos(pi*y)
  phi_e: 5*(2 - t)*cos(pi*x)*cos(2*pi*y)
  displacement:
    - 0.02*(1 + t)*sin(2*x)*cos(2*y)
    - 0.02*(1 + t)*x*sin(2*y)
  pressure: 10 + 2*sin(pi*x)*cos(pi*y)
  recovery: 0.3 + 0.1*t*sin(pi*x)
  tension: 1 + t*x*y
  lv.volume: 1 - 0.1*t
  lv.pressure: 2 + t
  artery: 1 + t/2
  flow: 0.1 + 0.1*t
time: {end: 1, method: backward-euler, step: 0.5}
expect:
  - &space
    name: a cone to a fixed point, linear
    converge: {space: 4}
    source: theory
    checks:
      - &fields
        value: [phi.H1.rate, phi_e.H1.rate, displacement.H1.rate, pressure.L2.rate, stress.L2.rate,
                recovery.L2.rate, tension.L2.rate]
        at_least: degree - slack
      - value: [lv.volume.L2.rate, lv.pressure.L2.rate, artery.L2.rate, flow.L2.rate]
        at_least: degree - slack
  - <<: *space
    name: a cone to a fixed point, quadratic
    set: {parameters.degree: 2}
    checks:
      - *fields
      # The error of a scalar changes sign among these levels, so the rate is taken over them all.
      - {value: &scalars lv.volume.L2 + lv.pressure.L2 + artery.L2 + flow.L2, at: 0, keep: coarsest}
      - {value: *scalars, at_most: coarsest / 8^(degree - slack)}
  - <<: *space
    name: an open ventricle whose rim moves
    converge: {space: 3}
    set:
      parameters.slack: 0.25
      mesh:
        ellipsoid: {endo: [0.5, 0.5, 0.7], epi: [0.8, 0.8, 1], base: 0.2, cells: [1, 3, 8], degree: 1}
      fibres.fibre: [2, 2, 1]
      mechanics.boundary: [{at: epi, displacement: exact}]
      circulation.cavities.lv: {at: endo}
      exact.phi: -40 + 10*(1 + t)*cos(2*x)*cos(y + z)
      exact.phi_e: 5*(2 - t)*cos(x + y)*cos(2*z)
      exact.displacement:
        - 0.02*(1 + t)*sin(2*x)*cos(y + z)
        - 0.02*(1 + t)*x*sin(2*y - z)
        - 0.02*(1 + t)*cos(x + 2*z)
      exact.pressure: 10 + 2*sin(2*x + z)*cos(2*y)
      exact.recovery: 0.3 + 0.1*t*sin(2*x + z)
      time.step: 1
  - name: backward Euler, with a solution that the elements hold exactly
    converge: {time: 4}
    set: &in_time
      parameters.degree: 2
      mesh.box.cells: [2, 2]
      time.step: 0.05
      exact:
        phi: -40 + 20*sin(2*t)*(1 + x*y)
        phi_e: 5*cos(t)*(x - y)
        displacement: [0.05*sin(t)*x, 0.05*cos(2*t)*(x - y)]
        pressure: 10 + 2*sin(t)
        recovery: 0.3 + 0.1*sin(3*t)
        tension: 1 + sin(2*t)
        lv.volume: 1 - 0.1*sin(2*t)
        lv.pressure: 2 + cos(t)
        artery: exp(t)
        flow: 0.2*cos(3*t)
    source: theory
    checks:
      - value: &rates [phi.L2.rate, phi_e.L2.rate, displacement.L2.rate, pressure.L2.rate,
                       stress.L2.rate, recovery.L2.rate, tension.L2.rate, lv.volume.L2.rate,
                       lv.pressure.L2.rate, artery.L2.rate, flow.L2.rate]
        at_least: 0.9
  - name: BDF2
    converge: {time: 4}
    set: {<<: *in_time, time.method: bdf2}
    source: theory
    checks:
      - {value: *rates, at_least: 1.9}
