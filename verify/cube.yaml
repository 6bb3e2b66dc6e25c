# Uniform deformation of an active, incompressible cube: every discretisation must get it exactly.
mesh:
  box: {size: [1, 1, 1], cells: [2, 2, 2], element: tet}
mechanics:
  formulation: three-field
  degree: 1
  material:
    model: holzapfel-ogden
    tension_only: true
    a: 0.496
    b: 7.21
    af: 15.19
    bf: 20.42
    as: 3.28
    bs: 11.18
    afs: 0.66
    bfs: 9.47
  active: {tension: 2, measure: cauchy}
  boundary:
    - {at: xmin, displacement: {x: 0}}
    - {at: ymin, displacement: {y: 0}}
    - {at: zmin, displacement: {z: 0}}
    - {at: xmax, traction: [1, 0, 0]}
    - {at: zmax, pressure: 0.2}
output:
  probes: {tip: [1, 1, 1]}
expect:
  - &uniform
    source: uniform stretches, solved from the energy by root finding
    checks:
      - value: [tip.displacement_x, tip.displacement_y, tip.displacement_z]
        reference: [-0.185523792, 0.0398952604, 0.180679435]
        within: 1.0e-6
      - {value: [tip.stress_xx, tip.stress_zz], reference: [0.814476208, -0.2], within: 1.0e-6}
  - {<<: *uniform, set: {mechanics.degree: 2}}
  - {<<: *uniform, set: {mechanics.degree: 2, mechanics.formulation: taylor-hood}}
  - {<<: *uniform, set: {mesh.box.element: hex}}
  - {<<: *uniform, set: {mesh.box.element: hex, mechanics.degree: 2}}
  - <<: *uniform
    set: {mesh.box.element: hex, mechanics.degree: 2, mechanics.formulation: taylor-hood}
