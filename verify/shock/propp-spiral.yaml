# The S1-S2 spiral of Propp et al. 2020, section 4.2, with their Table 2, on a coarser mesh. The second
# wave is blocked to the right and goes up, and its free end curls round the centre of the sheet.
parameters:
  D0: 1.171 cm^2/s
  D1: 0.9 cm^2/s # for each 85.7 mV
  second: 330
mesh:
  box: {size: [50, 50], cells: [16, 16], element: tri}
electrics:
  refine: 2
  diffusivity: [1.5 * D0 + D1 * (phi + 84) / 85.7, D0 + D1 * (phi + 84) / 85.7]
  deformation: propp
  stress_assisted: 1.0e-4 # their D2, for a stress in N/cm^2
  cell: {model: bueno-orovio}
  stimuli:
    - {in: x < 1, duration: 3, rate: 3 * 85.7}
    - {in: x < 25 and y < 25, start: second, duration: 3, rate: 3 * 85.7}
mechanics:
  formulation: three-field
  degree: 1
  density: 1
  viscosity: {delta: 226, beta: 10}
  material:
    {model: holzapfel-ogden, a: 2.36, b: 10.81, af: 11.60, bf: 14.15, as: 37.24, bs: 5.165,
     afs: 40.10, bfs: 11.60}
  active: {model: propp, calcium: s, diffusivity: 10 * D0}
  boundary:
    - {at: all, robin: 0.01}
time: {end: second + 75, tolerance: 1.0e-3}
output:
  every: 1
  fields_every: 10
  probes: {start: [12.5, 12.5], above: [12.5, 37.5], opposite: [37.5, 37.5], beside: [37.5, 12.5]}
  activation: {activated: -40, after: second}
  means: {fibres: fibre_stretch}
expect:
  - name: the second wave reaches the tissue beside it only by going round
    source: Propp et al. 2020, section 4.2
    checks:
      - value: [above.activation - start.activation, opposite.activation - above.activation,
                beside.activation - opposite.activation]
        at_least: 10
      - {value: start.phi > -40, take: count, reference: 2, within: 0}
      - {value: fibres, take: min, at_most: 0.99, source: contraction}
  - name: after the vulnerable window it spreads both ways
    set: {parameters.second: 400, time.end: 440, mechanics: null, electrics.stress_assisted: null,
          output.means: null}
    source: a wave in tissue that has recovered
    checks:
      - value: [opposite.activation - above.activation, opposite.activation - beside.activation]
        at_least: 2
