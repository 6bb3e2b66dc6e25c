# Chaste's finite element implementations, 4.8: a compressible square, whose area shrinks by q.
# We add an active stress, k J^m stretch^(-2n) f0 (x) f0, to tell the four measures apart.
# The body force and the tractions are worked out by hand.
parameters:
  a: 0.2
  q: 0.9
  c: 1
  d: 2
  k: 0
  m: 0
  n: 0
  l: 1 + a*x
  g: a*y/l^2
  gradient: "[[q*l, 0], [-g, 1/l]]"
  cofactor: "[[1/l, g], [0, q*l]]"
  fibre: "[q*l, -g]"
  fibre_x: "[q*a, 2*a*g/l]" # its derivative along x, and the divergence of the gradient
  squared: (q*l)^2 + g^2
  w: 2*d*(q - 1) - c*(squared + 1/l^2)/q^2
  grad_w: -2*a*c/q^2*[q^2*l - 2*g^2/l - 1/l^3, g/l^2]
  pull: k * q^m / squared^n
  piola: 2*c/q*gradient + w*cofactor + pull*outer(fibre, [1, 0])
mesh:
  box: {size: [1, 1], cells: [4, 4], element: tri}
mechanics:
  formulation: displacement
  degree: 2
  material: {energy: c*((I1 - 1)/J - 2), bulk: 2*d}
  active: {tension: k}
  body_force: >-
    -2*c/q*fibre_x - cofactor*grad_w - pull*(fibre_x - 2*n*dot(fibre, fibre_x)/squared*fibre)
  boundary:
    - {at: xmin, displacement: [0, 0]}
    - {at: [xmax, ymin, ymax], traction: piola*N}
reference:
  displacement: [q*(x + a*x^2/2) - x, y/l - y]
  pressure: -2*d*(q - 1)
expect:
  - &study
    converge: {space: 3}
    source: Chaste 4.8
    checks:
      - {value: [displacement.H1.rate, pressure.L2.rate], at_least: 1.9}
      - {value: displacement.L2.rate, at_least: 2.9}
  - {<<: *study, set: {mechanics.formulation: taylor-hood}}
  - {<<: *study, set: {mechanics.formulation: three-field}}
  - &active
    <<: *study
    set: {parameters.k: 0.5, mechanics.active.measure: second-piola}
    source: Chaste 4.8 with a tension, by hand
  - {<<: *active, set: {parameters.k: 0.5, mechanics.active.measure: nominal, parameters.n: 1/2}}
  - {<<: *active, set: {parameters.k: 0.5, mechanics.active.measure: isochoric, parameters.m: -2/3}}
  - <<: *active
    set: {parameters.k: 0.5, mechanics.active.measure: cauchy, parameters.m: 1, parameters.n: 1}
