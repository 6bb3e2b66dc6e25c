# A clamped strip is excited at one end, contracts along slanted fibres and relaxes.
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
time: {end: 500, method: backward-euler, step: 1}
output:
  probes: {near: [4, 4, 2], far: [20, 10, 4]}
expect:
  - source: FEniCS, on the same mesh with the same steps
    checks:
      - value: near.phi
        at: &times [10, 30, 100, 300, 400, 500]
        reference: [1.43721, 19.88310, 19.34975, 4.30721, -71.64761, -79.76760]
        within: 0.01
      - value: far.phi
        at: *times
        reference: [-79.92640, -28.17701, 19.58096, 8.86293, -62.24123, -79.76285]
        within: 0.01
      - value: far.phi_e
        at: *times
        reference: [12.33959, 15.45406, -0.06175, -1.20233, -1.81870, -0.00094]
        within: 0.01
      - value: far.displacement_x
        at: *times
        reference: [-0.44210, -1.40706, -1.48913, -1.37432, -0.46811, -0.00718]
        within: 0.0005
      - value: far.displacement_y
        at: *times
        reference: [-0.28823, -1.21511, -2.00297, -1.86035, -0.92210, -0.01225]
        within: 0.0005
