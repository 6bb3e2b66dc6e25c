# An imaged ventricle carries its diastolic pressure: with inertia, nothing moves. Without the prestress
# it swells.
mesh:
  ellipsoid: {cells: [1, 6, 8]}
fibres:
  rule: {}
mechanics:
  prestress: true
  density: 1
  material: {model: guccione, C: 2, bf: 8, bt: 2, bfs: 4}
  boundary:
    - {at: base, displacement: [0, 0, 0]}
    - {at: endo, pressure: 8 mmHg}
time: {end: 50, method: generalised-alpha, step: 1}
output:
  cavities: {lv: {at: endo}}
  integrals:
    motion: dot(displacement, displacement)
    axial: stress[2, 2]
expect:
  - source: zero displacement solves the prestressed equations
    checks:
      - {value: sqrt(motion), take: max, at_most: 1e-6}
      - value: axial
        reference: 8 * 0.133322 * lv.volume
        within: 0.01%
        source: virtual work, by which the wall's axial stress integrates to pressure times volume
  - name: with no prestress
    set: {mechanics.prestress: false}
    source: a control, which shows that the load would move it
    checks:
      - {value: sqrt(motion), take: max, at_least: 10}
