# A strand contracts against a spring, with a tension that falls as the fibres shorten faster. Its
# cross-bridges are far stiffer than the tissue, so only the viscosity steadies an explicit stretch.
# `scripts/bench methods` times this case.
mesh:
  box: {size: [6, 1.5, 1.5], cells: [12, 3, 3]}
electrics:
  diffusivity: [0.3, 0.1]
  cell: {model: beeler-reuter}
  stimuli:
    - {in: x < 1, duration: 2, rate: 30}
mechanics:
  material: {model: neo-hooke, mu: 10, isochoric: true, bulk: 100}
  viscosity: 50
  active: {model: land, calcium: calcium / 3}
  boundary:
    - {at: xmin, displacement: [0, 0, 0]}
    - {at: xmax, spring: [20, 0, 0]}
time: {end: 100}
output:
  every: 4
  probes: {a: [2, 0, 0], b: [4, 0, 0], c: [6, 0, 0]}
expect:
  - name: IDA
    set: {time: {end: 60, tolerance: 1.0e-7}}
    checks:
      - {value: c.displacement_x, keep: limit}
  - set: {time: {end: 60, method: segregated, step: 0.2, substeps: 10}}
    checks:
      - {value: c.displacement_x - limit, keep: error}
  - set: {time: {end: 60, method: segregated, step: 0.1, substeps: 10}}
    source: first order towards IDA
    checks:
      - {value: log(error / (c.displacement_x - limit)) / log(2), reference: 1, within: 0.1}
  - name: IDA, with a viscosity that steadies an explicit stretch
    set: {mechanics.viscosity: 1000, time: {end: 60, tolerance: 1.0e-7}}
    checks:
      - {value: c.displacement_x, keep: viscous}
  - set:
      mechanics.viscosity: 1000
      time: {end: 60, method: segregated, step: 0.2, substeps: 10, stretch: explicit}
    checks:
      - {value: c.displacement_x - viscous, keep: lag}
  - set:
      mechanics.viscosity: 1000
      time: {end: 60, method: segregated, step: 0.1, substeps: 10, stretch: explicit}
    source: first order towards IDA
    checks:
      - {value: log(lag / (c.displacement_x - viscous)) / log(2), reference: 1, within: 0.1}
