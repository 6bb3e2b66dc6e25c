# Elliptic equations with Dirichlet, Neumann and Robin conditions, all worked out by hand.
parameters:
  degree: 1
  solution: exp(x)*sin(2*y + 1)
mesh:
  box: {size: [1, 1], cells: [8, 8], element: tri}
equations:
  u:
    degree: degree
    flux: grad(u)
    source: 3*solution
    boundary:
      - {at: [xmin, ymin], value: exact}
      - {at: xmax, flux: solution}
      - {at: ymax, flux: 2*exp(x)*cos(3) - 5*(u - solution)}
reference: {u: solution}
expect:
  - &study
    name: Poisson, linear
    converge: {space: 3}
    source: theory, with sources by hand
    checks:
      - {value: [u.L2.rate, u.H1.rate], at_least: [degree + 0.9, degree - 0.1]}
  - {<<: *study, name: "Poisson, quadratic", set: {parameters.degree: 2}}
  - <<: *study
    name: only Neumann conditions
    set:
      parameters.solution: x^3 - 1/4 + cos(pi*y)
      equations.u.source: pi^2*cos(pi*y) - 6*x
      equations.u.boundary: [{at: xmax, flux: 3}]
      equations.u.zero_mean: true
  - <<: *study
    name: nonlinear, linear elements
    set: &nonlinear
      equations.u.flux: (1 + u^2)*grad(u)
      equations.u.source: >-
        3*solution*(1 + solution^2) - 2*solution*(solution^2 + 4*exp(2*x)*cos(2*y + 1)^2)
        + solution^3 - u^3
      equations.u.boundary:
        - {at: [xmin, ymin, ymax], value: exact}
        - {at: xmax, flux: 2*solution^3 + solution - u^3}
  - {<<: *study, name: "nonlinear, quadratic elements", set: {<<: *nonlinear, parameters.degree: 2}}
  - <<: *study
    name: a vector, by linear elasticity
    set:
      equations.u:
        kind: vector
        flux: 2*sym(grad(u)) + div(u)*I
        source: [solution - 4*exp(x)*cos(2*y + 1), 11*solution - 4*exp(x)*cos(2*y + 1)]
        boundary: [{at: all, value: exact}]
      reference.u: [solution, solution]
