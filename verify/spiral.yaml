# Dal et al. 2013, section 5.1: a second stimulus turns a plane wave into a spiral in contracting tissue.
mesh:
  box: {size: [100, 100, 12], cells: [21, 21, 2], element: hex}
electrics:
  model: bidomain
  diffusivity: {intracellular: [1.6, 1.5], extracellular: [1.6, 1.5]}
  cell: {model: aliev-panfilov}
  stimuli:
    - {in: x >= 40 and x <= 50 and y <= 55, start: 440, duration: 20, rate: 500/12.9}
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
  active: {model: nash-panfilov, k: 0.07, measure: isochoric}
  boundary:
    - {at: zmin, spring: [0.044, 0.044, 4.4]}
initial:
  phi: if(x < 0.001, -40, -80)
time:
  end: 1450
  method: backward-euler
  steps: [{until: 450, step: 3}, {until: 1450, step: 1}]
output:
  fields_every: 15
  probes: {centre: [50, 50, 12], corner: [100, 100, 12], side: [25, 75, 6]}
expect:
  - source: FEniCS, on the same mesh with the same steps
    checks:
      - value: centre.phi
        at: &times [90, 300, 600, 900, 1200, 1450]
        reference: [18.40192, 13.73411, -79.46710, -78.67569, -4.17085, -6.41825]
        within: 0.1
      - value: side.phi
        at: *times
        reference: [19.67629, 8.91061, -5.42124, -72.64391, -8.78882, -46.82611]
        within: 0.1
      - value: corner.phi_e
        at: *times
        reference: [29.67684, -2.91478, 8.52812, -22.68321, -13.74643, 5.84507]
        within: 0.1
      - value: corner.displacement_x
        at: *times
        reference: [-1.37023, -3.96736, -0.02513, -1.50013, -1.22373, -1.50649]
        within: 0.005
      - value: centre.displacement_z
        at: *times
        reference: [0.75377, 0.75080, 0.00625, 0.01661, 0.43894, 0.54772]
        within: 0.005
