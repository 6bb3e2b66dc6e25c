# Inflation of a thick incompressible sphere, on curved tetrahedra made by Gmsh.
mesh: {file: ../meshes/octant.msh}
mechanics:
  formulation: taylor-hood
  degree: 2
  material: {model: neo-hooke, mu: 10}
  boundary:
    - {at: x0, displacement: {x: 0}}
    - {at: y0, displacement: {y: 0}}
    - {at: z0, displacement: {z: 0}}
    - {at: inner, pressure: 2.5}
output:
  probes: {inside: [10, 0, 0], outside: [0, 0, 13]}
expect:
  - source: &integral the thick sphere's pressure-volume integral
    checks:
      - &radii
        value: [inside.displacement_x, outside.displacement_z]
        reference: [1.97451261, 1.28336341]
        within: 0.008
      - {value: inside.displacement_x, keep: taylor_hood}
  - set: {mechanics.formulation: three-field}
    source: *integral
    checks:
      - *radii
      - {value: inside.displacement_x, reference: taylor_hood, within: 0.2%, source: Taylor-Hood}
