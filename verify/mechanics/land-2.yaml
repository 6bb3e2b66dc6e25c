# Land et al. 2015, problem 2: an isotropic ventricle, inflated to over four times its volume.
mesh:
  ellipsoid: {cells: [2, 8, 8]}
mechanics:
  formulation: taylor-hood
  degree: 2
  material: {model: guccione, C: 10, bf: 1, bt: 1, bfs: 1}
  boundary:
    - {at: base, displacement: [0, 0, 0]}
    - {at: endo, pressure: 10}
output:
  probes: {endo: [0, 0, -17], epi: [0, 0, -20], wall: [8.4285, 0, -2.3946]}
  cavities: {lv: {at: endo}}
expect:
  - source: &source an axisymmetric model of 12 by 96 Q2-Q1 elements, written apart from monocor
    checks: &checks
      - {value: -17 + endo.displacement_z, reference: -26.614, within: 1%}
      - {value: -20 + epi.displacement_z, reference: -28.282, within: 1%}
      - {value: 8.4285 + wall.displacement_x, reference: 13.0602, within: 1%}
      - {value: lv.volume, reference: 10734, within: 1%}
  - name: tetrahedra
    set: {mesh.ellipsoid: {cells: [1, 8, 12], element: tet}}
    source: *source
    checks: *checks
  - name: 35,087 unknowns
    set: {mesh.ellipsoid.cells: [4, 17, 20]}
    source: *source
    checks: *checks
