# Chaste's finite element implementations, 5.1.1: an incompressible neo-Hookean square under a
# constant active Cauchy stress k. The body force and the tractions are worked out by hand.
parameters:
  order: 2
  a: 0.2
  c: 1
  k: 0.5
  l: 1 + a*x
  g: a*y/l^2 # the deformation gradient is [[l, 0], [-g, 1/l]]
  squared: l^2 + g^2 # the fibre stretch, squared
  piola: 2*c*[[l - 1/l, -g], [-g, 1/l - l]] + k/squared*[[l, 0], [-g, 0]]
mesh:
  box: {size: [1, 1], cells: [4, 4], element: tri}
mechanics:
  formulation: taylor-hood
  material: {model: neo-hooke, mu: 2*c}
  active: {tension: k, measure: cauchy}
  body_force:
    - -2*c*a - k*a*(5*g^2 - l^2)/squared^2
    - -4*c*a*g/l - k*a*g*(4*l - 2*g^2/l)/squared^2
  boundary:
    - {at: xmin, displacement: [0, 0]}
    - {at: [xmax, ymin, ymax], traction: piola*N}
reference:
  displacement: [a*x^2/2, y/l - y]
  pressure: 2*c
expect:
  - &study
    name: taylor-hood
    converge: {space: 3}
    source: Chaste 5.1.1
    checks:
      - {value: [displacement.H1.rate, pressure.L2.rate], at_least: order - 0.1}
      - {value: displacement.L2.rate, at_least: order + 1 - 0.1}
  - {<<: *study, name: without tension, set: {parameters.k: 0}, source: Chaste 4.8}
  - {<<: *study, set: {mechanics.formulation: three-field, mechanics.degree: 2}, name: three-field}
