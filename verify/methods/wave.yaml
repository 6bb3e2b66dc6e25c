# A wave crosses a sheet whose fibres are slanted. `scripts/bench methods` times this case.
mesh:
  box: {size: [6, 3], cells: [30, 15]}
fibres:
  fibre: [3, 1]
electrics:
  diffusivity: [0.12, 0.03]
  cell: {model: beeler-reuter}
  stimuli:
    - {in: x < 1, duration: 2, rate: 30}
time: {end: 16}
output:
  every: 0.2
  probes: {a: [2, 0], b: [2, 2], c: [3, 1], d: [4, 3], e: [5, 1], f: [6, 3]}
expect:
  - name: IDA
    set: {time: {end: 10.4, tolerance: 1.0e-8}}
    checks:
      - {value: time, when: e.phi > -40, keep: arrival}
  - set: {time: {end: 10.4, method: segregated, step: 0.002}}
    checks:
      - {value: time - arrival, when: e.phi > -40, keep: error}
  - set: {time: {end: 10.4, method: segregated, step: 0.001}}
    source: first order towards IDA
    checks:
      - {value: log(error / (time - arrival)) / log(2), when: e.phi > -40, reference: 1, within: 0.1}
