# The heat equation with a capacity: a mode decays between a cold wall and an insulated one.
parameters:
  degree: 1
mesh:
  box: {size: [1, 1], cells: [4, 4], element: quad}
equations:
  u:
    degree: degree
    capacity: 4
    flux: 0.8*grad(u)
    boundary:
      - {at: xmin, value: 0}
initial: {u: sin(pi*x/2)*cos(pi*y)}
reference: {u: exp(-pi^2*t/4)*sin(pi*x/2)*cos(pi*y)}
time: {end: 0.5, tolerance: 1.0e-9}
expect:
  - &space
    converge: {space: 3}
    source: theory, with the solution by separation of variables
    checks:
      - {value: [u.L2.rate, u.H1.rate], at_least: [degree + 0.9, degree - 0.1]}
  - {<<: *space, set: {parameters.degree: 2}}
  - &time
    <<: *space
    name: backward Euler
    set: &fine
      parameters.degree: 2
      mesh.refine: 3
      time: {end: 0.5, method: backward-euler, step: 0.05}
    converge: {time: 3}
    checks:
      - {value: u.L2.rate, at_least: 0.9, at_most: 1.1}
  - <<: *time
    name: BDF2
    set: {<<: *fine, time: {end: 0.5, method: bdf2, step: 0.05}}
    checks:
      - {value: u.L2.rate, at_least: 1.9}
