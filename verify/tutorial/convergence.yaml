# Tutorial: a convergence study of excitable tissue that contracts.
parameters: {degree: 1}
mesh:
  box: {size: [1, 1], cells: [4, 4], element: quad}
electrics:
  degree: degree
  diffusivity: [0.4, 0.1]
  cell: {model: aliev-panfilov}
mechanics:
  formulation: displacement
  degree: degree
  material: {model: neo-hooke, mu: 10, isochoric: true, bulk: 20}
  active: {model: nash-panfilov, k: 0.1}
  boundary:
    - {at: xmin, displacement: exact}
exact: # linear in time, so backward Euler adds no error
  phi: -40 + 10*(1 + t)*cos(pi*x)*cos(pi*y)
  displacement: [0.02*(1 + t)*sin(pi*x)*cos(pi*y), 0.02*x*sin(pi*y)]
  recovery: 0.3 + 0.1*t*sin(pi*x)
  tension: 1 + t*x*y
time: {end: 1, method: backward-euler, step: 0.5}
expect:
  - converge: {space: 4}
    source: theory
    checks:
      - {value: [phi.L2.rate, displacement.L2.rate], reference: degree + 1, within: 0.1}
      - {value: [phi.H1.rate, displacement.H1.rate], reference: degree, within: 0.1}
