# Land et al. 2015, problem 3: a ventricle with helical fibres contracts against its pressure.
parameters:
  short: 7 + 3 * mesh.transmural
  long: 17 + 3 * mesh.transmural
  helix: pi / 2 - pi * mesh.transmural
  azimuth: atan2(y, x)
  around: "[-sin(azimuth), cos(azimuth), 0]"
  upward: unit(cross([x / short^2, y / short^2, z / long^2], around))
mesh:
  ellipsoid: {cells: [3, 12, 8]}
fibres:
  fibre: sin(helix) * upward + cos(helix) * around
mechanics:
  formulation: taylor-hood
  degree: 2
  material: {model: guccione, C: 2, bf: 8, bt: 2, bfs: 4}
  active: {tension: 60, measure: second-piola}
  boundary:
    - {at: base, displacement: [0, 0, 0]}
    - {at: endo, pressure: 15}
output:
  probes: {endo: [0, 0, -17], epi: [0, 0, -20], wall: [7.3197, 0, -9.4047]}
  cavities: {lv: {at: endo}}
expect:
  - source: an axisymmetric model of 12 by 96 Q2-Q1 elements, written apart from monocor
    checks:
      - {value: -17 + endo.displacement_z, reference: -12.34, within: 0.4}
      - {value: -20 + epi.displacement_z, reference: -15.46, within: 0.4}
      - {value: lv.volume, reference: 1796, within: 1%}
      # The twist, in degrees, shows that the helices have the right hand.
      - value: atan2(wall.displacement_y, 7.3197 + wall.displacement_x) * 180 / pi
        reference: -11.078
        within: 1%
