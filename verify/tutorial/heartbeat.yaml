# Tutorial: a left ventricle is excited, contracts, and ejects into a Windkessel.
parameters:
  filling: 8 mmHg
  peak_calcium: 1 uM
mesh:
  ellipsoid: {endo: [21, 21, 56], epi: [32, 32, 65], base: 15, cells: [2, 4, 8], degree: 1}
fibres:
  rule: {model: bayer, helix: [60 deg, -60 deg], tilt: [0, 0]}
electrics:
  diffusivity: [8, 2]
  cell: {model: aliev-panfilov}
  stimuli:
    - {in: mesh.transmural < 0.5, duration: 3, period: 0.8 s, rate: 30}
mechanics:
  formulation: three-field
  degree: 1
  material: {model: guccione, C: 1, bf: 8, bt: 2, bfs: 4}
  active: {model: land, calcium: 1e-4 + (peak_calcium - 1e-4) * ((phi + 80) / 100)^2}
  boundary:
    - {at: base, displacement: {z: 0}, spring: 0.2}
    - {at: epi, spring: {normal: 0.1}}
circulation:
  cavities:
    lv: {at: endo, preload: filling}
  model: windkessel-3
  period: 0.8 s
  p_fill: filling
initial: {recovery: 0.045} # about what an earlier beat leaves
time: {end: 0.8 s, tolerance: 1e-3}
output:
  every: 2
  probes: {apex: [0, 0, -60]}
expect:
  - source: the range of a healthy heart
    checks:
      - {value: lv.ejection_fraction, at_least: 0.4, at_most: 0.7}
      - {value: lv.peak_pressure, at_least: 100 mmHg, at_most: 140 mmHg}
