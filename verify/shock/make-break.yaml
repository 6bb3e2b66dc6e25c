# The four ways in which one electrode excites a sheet (Roth 1995). This is a quarter of the sheet, and
# the current returns evenly through its face, so that no second electrode excites it. A pulse of 400 ms
# outlasts the beat that it starts, and the tissue is ready again when it breaks.
parameters:
  strength: 120 # uA, through the whole electrode
  sign: -1 # a cathode
  pulse: 20
  edge: 0 # or pulse, to look at the break
mesh:
  box: {size: [6, 2.4], cells: [30, 24], element: quad}
regions:
  centre: x < 0.8 and y < 0.6 # the electrode and the tissue round it
  lobe: 0.8 < x < 2.4 and y < 0.6 # along the fibres, where the polarity is the opposite
  outside: x > 2.4 or y > 0.6
electrics:
  model: bidomain
  conductivity: {intracellular: [0.2, 0.02], extracellular: [0.2, 0.08]}
  surface_to_volume: 3000 1/cm
  capacitance: 1 uF/cm^2
  cell: {model: drouhard-roberge}
  electrodes:
    - {in: x < 0.4 and y < 0.2, current: sign * strength / 4, duration: pulse}
  stimuli:
    - {space: extracellular, current: -sign * strength / 4 / (6 * 2.4), duration: pulse}
time: {end: edge + 40, tolerance: 1.0e-3}
output:
  probes: {under: [0.2, 0.1], along: [2, 0], far: [0, 2.4]}
  activation: {activated: -40, after: edge}
  maxima: # of the sodium channels that are open: a wave opens them, and polarisation alone does not
    open_centre: {of: m^3 * h, in: centre}
    open_lobe: {of: m^3 * h, in: lobe}
    open_outside: {of: m^3 * h, in: outside}
threshold: {parameter: strength, between: [20, 1500], precision: 0.05, success: far.activation > edge}
expect:
  # Three strengths set the thresholds apart: only a cathode's make excites at 120 uA, all but an
  # anode's break at 700 uA, and that too at 2000 uA.
  - name: cathode make starts under the electrode
    source: &roth Roth 1995
    checks:
      - &centre_first
        value: [open_lobe, open_outside]
        when: open_centre > 0.1
        from: edge
        at_most: 0.05
      - &made {value: far.activation, at_most: pulse}
  - name: anode make needs more
    set: {parameters.sign: 1}
    source: *roth
    checks:
      - &nothing
        value: [open_centre, open_lobe, open_outside]
        take: max
        from: edge
        at_most: 0.05
      - &at_rest {value: far.phi, take: max, from: edge, at_most: -70}
  - name: so does cathode break
    set: {parameters.pulse: 400, parameters.edge: pulse}
    source: *roth
    checks: [*nothing, *at_rest]
  - name: anode make starts at the virtual cathode
    set: {parameters.sign: 1, parameters.strength: 700}
    source: *roth
    checks:
      - &lobe_first
        value: [open_centre, open_outside]
        when: open_lobe > 0.1
        from: edge
        at_most: 0.05
      - {value: under.phi, when: open_lobe > 0.1, at_most: -100}
      - *made
  - name: cathode break starts at the virtual anode
    set: {parameters.strength: 700, parameters.pulse: 400, parameters.edge: pulse}
    source: *roth
    checks:
      - {value: [under.phi, -along.phi], at: edge, at_least: [0, 90]}
      - *lobe_first
      - &broken {value: far.activation - edge, at_least: 5, at_most: 25}
  - name: anode break needs more than either
    set: {parameters.sign: 1, parameters.strength: 700, parameters.pulse: 400, parameters.edge: pulse}
    source: *roth
    checks: [*nothing, *at_rest]
  - name: anode break starts under the electrode
    set: {parameters.sign: 1, parameters.strength: 2000, parameters.pulse: 400, parameters.edge: pulse}
    source: *roth
    checks:
      - {value: [-under.phi, along.phi], at: edge, at_least: [90, 0]}
      - *centre_first
      - *broken
