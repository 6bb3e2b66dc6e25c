# Frohlich 2022, 7.2: Land's ellipsoid under 10 kPa, on finer and finer tetrahedra. The edge of the
# clamped base is singular, so no element reaches its full order. The bounds are the lowest ratios of
# successive errors that his tables give for each material and degree.
parameters:
  short: 7 + 3 * mesh.transmural
  long: 17 + 3 * mesh.transmural
  helix: pi / 2 - pi * mesh.transmural
  around: "[-sin(atan2(y, x)), cos(atan2(y, x)), 0]"
  outward: unit([x / short^2, y / short^2, z / long^2])
mesh:
  ellipsoid: {cells: [1, 3, 8], element: tet, degree: 2}
fibres:
  fibre: sin(helix) * cross(outward, around) + cos(helix) * around
  sheet: outward
mechanics:
  # His volumetric energy, with mu = 2 lambda = 40 kPa so that it is free of stress at rest.
  material: {model: guccione, C: 20, bf: 1, bt: 1, bfs: 1, bulk: 80, volumetric: ciarlet}
  boundary:
    - {at: base, displacement: [0, 0, 0]}
    - {at: endo, pressure: 10}
output:
  cavities: {lv: {at: endo}}
  walls: {wall: {inner: endo, outer: epi}}
expect:
  - name: linear material, quadratic elements
    converge: {space: 3}
    set: &linear
      mesh.ellipsoid.cells: [1, 5, 8]
      mechanics.material: {model: linear, mu: 10, lambda: 20}
      mechanics.boundary.1: {at: endo, traction: -10 * N}
    source: Frohlich 2022, table 7.3
    checks:
      - {value: [2^displacement.L2.rate, 2^displacement.H1.rate], at_least: [3.16, 1.44]}
      - {value: lv.volume, keep: volume}
      - {value: wall.strain, keep: strain}
  - name: linear material, linear elements
    converge: {space: 4}
    set: {<<: *linear, mesh.ellipsoid.cells: [1, 10, 16], mesh.ellipsoid.degree: 1}
    source: Frohlich 2022, table 7.3
    checks:
      # These levels have about the cells of his first three. `converge` takes differences between
      # levels, and he errors against his finest, so his are turned into differences here.
      - {value: 2^displacement.L2.rate, reference: (19.205 - 6.546) / (6.546 - 1.980), within: 10%}
      - {value: 2^displacement.H1.rate, at_least: 1.99}
      - value: [lv.volume, wall.strain]
        reference: [volume, strain]
        within: 1%
        source: the quadratic elements
  - name: Guccione, quadratic elements
    converge: {space: 3}
    source: Frohlich 2022, table 7.4
    checks:
      - {value: [2^displacement.L2.rate, 2^displacement.H1.rate], at_least: [2.8, 1.69]}
  - name: Holzapfel-Ogden, quadratic elements
    converge: {space: 3}
    set:
      mechanics.material:
        {model: holzapfel-ogden, a: 0.5, b: 10, af: 10, bf: 15, as: 1, bs: 10, isochoric: true,
         tension_only: true, bulk: 80, volumetric: ciarlet}
    source: Frohlich 2022, table 7.5
    checks:
      - {value: [2^displacement.L2.rate, 2^displacement.H1.rate], at_least: [1.9, 1.8]}
