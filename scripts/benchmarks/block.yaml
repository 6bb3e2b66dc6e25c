# A thick block of bidomain tissue is excited in one corner, and contracts along fibres that turn.
mesh:
  box: {size: [10, 10, 10], cells: [26, 26, 26], element: hex}
parameters:
  angle: (z / 10 - 0.5) * 2 * pi / 3
fibres:
  fibre: [cos(angle), sin(angle), 0]
  sheet: [0, 0, 1]
electrics:
  model: bidomain
  diffusivity: {intracellular: [2.0, 0.2], extracellular: [2.0, 0.8]}
  cell: {model: aliev-panfilov}
  stimuli:
    - {rate: 40 * exp(-(x^2 + y^2 + z^2) / 25), start: 0, duration: 2}
mechanics:
  formulation: displacement
  degree: 1
  material:
    {model: holzapfel-ogden, isochoric: true, bulk: 100, a: 0.496, b: 7.21, af: 15.19, bf: 20.42,
     as: 3.28, bs: 11.18, afs: 0.66, bfs: 9.47}
  active: {model: nash-panfilov, k: 0.1, measure: isochoric}
  boundary:
    - {at: xmin, displacement: [0, 0, 0]}
time: {end: 2, method: backward-euler, step: 1}
solver: {linear: petsc}
output:
  probes: {near: [2, 2, 2], far: [10, 10, 10]}
  fields_every: 2
