parameters: {k: 2 kPa, g: k * t}
mesh: {}
regions: {left: x < 1}
fibres: {fibre: [1, y]}
electrics:
  model: bidomain
  conductivity: {intracellular: [1, 0.2], extracellular: 1}
  surface_to_volume: 140
  capacitance: 0.01
  cell: {model: aliev-panfilov}
  stimuli: [{in: left, start: 1, duration: 1, period: 4, count: 2, rate: 20}]
  electrodes: [{at: xmin, potential: 0}, {name: a, at: xmax, current: 1, duration: 2}]
mechanics:
  material: {model: neo-hooke, mu: k, bulk: 100}
  active: {model: nash-panfilov, k: 0.1}
  boundary: [{at: xmin, displacement: [0, 0]}, {at: [ymax], pressure: g}]
time: {end: 10, method: bdf2, steps: [{until: 10, step: 1}]}
output: {every: 1, probes: {p: [1, 1]}, integrals: {m: {of: phi, at: all}}, reactions: {r: xmin}}
