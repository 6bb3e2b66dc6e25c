# Frohlich 2022, 7.3: a ventricle, held at its base, contracts with no load. His heart is replaced
# by an ellipsoid of its size, with about as many cells.
parameters:
  short: 25 + 10 * mesh.transmural
  long: 60 + 10 * mesh.transmural
  helix: pi / 3 * (1 - 2 * mesh.transmural)
  around: "[-sin(atan2(y, x)), cos(atan2(y, x)), 0]"
  outward: unit([x / short^2, y / short^2, z / long^2])
mesh:
  ellipsoid: {endo: [25, 25, 60], epi: [35, 35, 70], base: 15, cells: [2, 17, 34], element: tet}
fibres:
  fibre: sin(helix) * cross(outward, around) + cos(helix) * around
  sheet: outward
electrics:
  degree: 1
  conductivity: [0.1334177215, 0.01760617761]
  surface_to_volume: 140
  capacitance: 0.01
  deformation: froehlich
  cell: {model: beeler-reuter}
  stimuli:
    - {in: z < -55, duration: 3, rate: 30}
mechanics:
  density: 1.082
  material: {model: guccione, C: 0.313, bf: 17.8, bt: 7.1, bfs: 12.4, bulk: 80, volumetric: ciarlet}
  active_strain: {model: rossi, calcium: calcium / 0.006, alpha: -7}
  boundary:
    - {at: base, displacement: [0, 0, 0]}
time: {end: 800, method: segregated, step: 5, substeps: 10, stretch: explicit,
       mechanics: generalised-alpha}
output:
  every: 5
  fields_every: 50
  probes: {apex: [0, 0, -65], low: [20, 0, -48], side: [30, 0, -10]}
  cavities: {lv: {at: endo}}
  walls: {wall: {inner: endo, outer: epi}}
expect:
  - name: monolithic
    set: {time: &monolithic {end: 800, tolerance: 1e-3, greatest_order: 2}}
    checks:
      - {value: lv.volume, at: 0, keep: full}
      - {value: lv.volume, take: min, keep: empty}
      - {value: side.shortening, take: max, keep: shortest}
      - {value: lv.volume, take: min, at_most: 0.9 * full, source: a contraction}
      - &relaxed {value: lv.volume, take: mean, from: 500, reference: full, within: 1%,
                  source: an unloaded wall rings about its shape at rest}
      - &resting {value: [apex.phi, side.phi], reference: -84.57, within: 1,
                  source: Beeler and Reuter's state at rest}
  - name: segregated
    source: the monolithic run
    checks:
      - {value: lv.volume, take: min, reference: empty, within: 1%}
      - {value: side.shortening, take: max, reference: shortest, within: 1%}
      - *relaxed
      - *resting
  - name: monolithic, with the tissue one level finer
    set: {electrics.refine: 1, time: {<<: *monolithic, end: 50}}
    checks:
      - {value: apex.shortening, keep: early}
      - {value: full - lv.volume, keep: ejected}
  - name: segregated, with the tissue one level finer
    set: {electrics.refine: 1, time.end: 50}
    source: the monolithic run, but for the slower wave of substeps of 0.5 ms
    checks:
      - {value: apex.shortening, reference: early, within: 2%}
      - {value: full - lv.volume, at_least: ejected / 2, at_most: ejected}
