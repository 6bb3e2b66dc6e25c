# Wrote the samples beside it. Later versions may add to them, and take nothing away.
mesh:
  box: {size: [6, 2], cells: [3, 1]}
fibres:
  fibre: [3, 1, 0]
electrics:
  model: bidomain
  diffusivity: {intracellular: [2.0, 0.2], extracellular: [2.0, 0.8]}
  cell: {model: aliev-panfilov}
  stimuli:
    - {in: x <= 2, start: 0, duration: 3, rate: 20}
mechanics:
  material: {model: holzapfel-ogden, isochoric: true, bulk: 100, a: 0.5, b: 7, af: 15, bf: 20}
  active: {model: nash-panfilov, k: 0.05}
  boundary:
    - {at: xmin, displacement: [0, 0, 0]}
time: {end: 2, method: backward-euler, step: 1}
output:
  probes: {tip: [6, 2]}
