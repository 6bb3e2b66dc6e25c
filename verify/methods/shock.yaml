# A disc of tissue in a bath takes a shock of 30 V/cm on its plateau, which opens pores in the
# membranes at its edge. `scripts/bench methods` times this case.
mesh:
  box: {size: [5, 4], cells: [25, 20]}
regions:
  tissue: (x - 2.5)^2 + (y - 2)^2 < 1.6^2
fibres:
  fibre: [3, 1]
electrics:
  model: bidomain
  in: tissue
  conductivity: {intracellular: [0.17, 0.019], extracellular: [0.62, 0.24]}
  surface_to_volume: 1400 1/cm
  capacitance: 1 uF/cm^2
  bath: {conductivity: 1}
  cell: {model: drouhard-roberge}
  currents: [{model: electroporation, leak_at_rest: true}, {model: outward}]
  stimuli:
    - {duration: 1, rate: 50}
  electrodes:
    - {at: xmin, current_density: 3000, start: 5, duration: 10}
    - {at: xmax, potential: 0}
time: {end: 40}
output:
  every: 1
  probes: {a: [1, 2], b: [1.6, 1], c: [2.4, 0.6], d: [2.4, 2], e: [3.4, 3], f: [4, 2]}
expect:
  - name: IDA, to 1 ms after the shock
    set: {time: {end: 16, tolerance: 1.0e-8}}
    checks:
      - {value: a.phi, keep: limit}
  - set: {time: {end: 16, method: segregated, step: 0.004}}
    checks:
      - {value: a.phi - limit, keep: error}
  - set: {time: {end: 16, method: segregated, step: 0.002}}
    source: first order towards IDA
    checks:
      - {value: log(error / (a.phi - limit)) / log(2), reference: 1, within: 0.1}
