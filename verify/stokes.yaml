# Stokes flow, with the body force and the traction worked out by hand.
parameters:
  slack: 0.1
  mu: 3
mesh:
  box: {size: [1, 1], cells: [4, 4], element: tri}
stokes:
  viscosity: mu
  body_force:
    - 10*mu*sin(x)*cos(2*y) - 2*sin(2*x)*y
    - -5*mu*cos(x)*sin(2*y) + cos(2*x)
  boundary:
    - {at: [xmin, ymin, ymax], velocity: exact}
    - {at: xmax, traction: [4*mu*cos(x)*cos(2*y) - cos(2*x)*y, -3*mu*sin(x)*sin(2*y)]}
reference:
  velocity: [2*sin(x)*cos(2*y), -cos(x)*sin(2*y)]
  fluid_pressure: cos(2*x)*y
expect:
  - &study
    converge: {space: 3}
    source: theory, with forces by hand
    checks:
      - {value: velocity.L2.rate, at_least: 3 - slack}
      - {value: [velocity.H1.rate, fluid_pressure.L2.rate], at_least: 2 - slack}
  - {<<: *study, set: {mesh.box.element: quad}}
  - {<<: *study, name: enclosed, set: {stokes.boundary: [{at: all, velocity: exact}]}}
  - &solid
    <<: *study
    name: tet
    set: &tet
      mesh.box: {size: [1, 1, 1], cells: [3, 3, 3], element: tet}
      parameters.slack: 0.25
      stokes.body_force: null
      stokes.boundary: [{at: [xmin, ymin, zmin], velocity: exact}]
      reference: null
      exact:
        velocity: [sin(y + 2*z), sin(z + 2*x), sin(x + 2*y)]
        fluid_pressure: cos(2*x + z)*y
    converge: {space: 2}
    source: theory
  - {<<: *solid, name: hex, set: {<<: *tet, mesh.box: {size: [1, 1, 1], cells: [2, 2, 2]}}}
