# The start of the twitch under error control.
mesh:
  box: {size: [20, 10, 4], cells: [10, 5, 2], element: hex}
parameters:
  angle: 30 deg
fibres:
  fibre: [cos(angle), sin(angle), 0]
  sheet: [-sin(angle), cos(angle), 0]
electrics:
  model: bidomain
  diffusivity: {intracellular: [2.0, 0.2], extracellular: [2.0, 0.8]}
  cell: {model: aliev-panfilov}
  stimuli:
    - {in: x <= 4, start: 0, duration: 3, rate: 20}
mechanics:
  formulation: displacement
  degree: 1
  material:
    model: holzapfel-ogden
    isochoric: true
    bulk: 100
    a: 0.496
    b: 7.21
    af: 15.19
    bf: 20.42
    as: 3.28
    bs: 11.18
    afs: 0.66
    bfs: 9.47
  active: {model: nash-panfilov, k: 0.1, measure: isochoric}
  boundary:
    - {at: xmin, displacement: [0, 0, 0]}
time: {end: 60, tolerance: 1.0e-7}
output:
  every: 1
  probes: {near: [4, 4, 2], far: [20, 10, 4]}
expect:
  - source: FEniCS on the same mesh, extrapolated to a zero step
    checks:
      - value: near.phi
        at: &times [3, 10, 25, 30, 35, 60]
        reference: [-44.34233, -1.32041, 19.76460, 19.89902, 19.88468, 19.71345]
        within: 0.02
      - value: far.phi
        at: *times
        reference: [-79.98502, -79.92924, -76.80847, -54.69185, -2.40967, 19.85692]
        within: 0.02
      - value: far.phi_e
        at: *times
        reference: [5.87725, 11.58408, 25.72458, 24.04929, 7.24534, -0.03799]
        within: 0.02
      - value: far.displacement_x
        at: *times
        reference: [-0.03607, -0.39997, -1.06969, -1.29624, -1.51551, -1.49184]
        within: 0.001
      - value: far.displacement_y
        at: *times
        reference: [-0.07123, -0.27007, -0.81052, -1.08167, -1.41122, -2.00624]
        within: 0.001
