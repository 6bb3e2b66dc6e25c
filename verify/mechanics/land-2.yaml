# Land et al. 2015, problem 2: an isotropic ventricle, inflated to over four times its volume.
parameters:
  # From the centre of the base. The divergence theorem gives the volume of the cavity.
  lever: J * inv(F) * ([x, y, z - 5] + displacement) / 3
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
  integrals:
    cavity: dot(grad(mesh.transmural), lever) - (1 - mesh.transmural) * J
expect:
  - source: &source an axisymmetric model of 12 by 96 Q2-Q1 elements, written apart from monocor
    checks: &checks
      - {value: -17 + endo.displacement_z, reference: -26.614, within: 1%}
      - {value: -20 + epi.displacement_z, reference: -28.282, within: 1%}
      - {value: 8.4285 + wall.displacement_x, reference: 13.0602, within: 1%}
      - {value: cavity, reference: 10734, within: 1%}
  - name: tetrahedra
    set: {mesh.ellipsoid: {cells: [1, 8, 12], element: tet}}
    source: *source
    checks: *checks
