# A spiral turns in a contracting sheet between two plates in a bath, and takes a biphasic shock.
# The fibres wave, so the field polarises the inside of the sheet as well as its edges. The action
# potential is short and its upstroke slow, so that a spiral fits in a small sheet on a coarse mesh.
parameters:
  field: 25 # V/cm between the plates, at the leading edge
  shock: 500
  angle: 0.4 * sin(pi * x / 4)
mesh:
  box: {size: [30, 15], cells: [40, 40], element: quad}
regions:
  tissue: 3 < x < 27 and 1.5 < y < 13.5
fibres:
  fibre: [cos(angle), sin(angle)]
electrics:
  model: bidomain
  in: tissue
  conductivity: {intracellular: [0.2, 0.02], extracellular: [0.2, 0.08]}
  surface_to_volume: 1400 1/cm
  capacitance: 1 uF/cm^2
  cell: {model: mitchell-schaeffer, tau_in: 0.8, tau_out: 12, tau_open: 60, tau_close: 60, width: 5}
  bath: {conductivity: 0.7}
  stimuli:
    - {in: x < 4.5, duration: 3, rate: 20} # a plane wave,
    - {in: x < 15 and y < 6, start: 210, duration: 3, rate: 20} # and a second one across its tail
  electrodes:
    - {at: ymin, potential: 1500 * field, start: shock, duration: 12, time_constant: 20,
       reverse_after: 6}
    - {at: ymax, potential: 0}
mechanics:
  material: {model: neo-hooke, mu: 10, bulk: 100, isochoric: true}
  active: {model: propp, calcium: 1 - h, alpha2: 10, alpha3: 0} # the closed gate stands for calcium
  boundary:
    - {at: all, spring: 1}
time: {end: shock + 300, tolerance: 1.0e-3}
output:
  every: 2
  fields_every: 5
  probes: {corner: [24, 12]}
  maxima: {highest: phi}
  means: {fibres: fibre_stretch}
threshold: {parameter: field, between: [3, 25], precision: 0.05, success: highest < -70}
expect:
  - &ended
    name: a strong shock ends the spiral
    source: the resting state
    checks:
      - {value: highest, take: min, from: 215, until: shock, at_least: -40, source: re-entry}
      - {value: fibres, at: shock, at_most: 0.95, source: contraction}
      - {value: highest, take: max, from: shock + 200, at_most: -79}
      - {value: fibres, at_least: 0.99, source: "relaxation, as the gate opens"}
  - &lasting
    name: a weak one does not
    set: {parameters.field: 3, time.end: 1200}
    source: re-entry, with no stimulus to drive it
    checks:
      - {value: highest, take: min, from: 215, at_least: -40}
      - {value: corner.phi > -40, take: count, from: shock + 50, at_least: 3}
  - <<: *lasting
    name: nor does it end by itself
    set: {parameters.field: 0, time.end: 1200}
  - name: there is none without the second stimulus
    set: {electrics.stimuli.1.rate: 0, time.end: 400}
    source: one plane wave
    checks:
      - {value: corner.phi > -40, take: count, reference: 1, within: 0}
      - {value: highest, at_most: -79}
  - <<: *ended
    name: the strong shock on a mesh twice as fine
    set: {mesh.refine: 1}
  - <<: *lasting
    name: the weak one on that mesh
    set: {mesh.refine: 1, parameters.field: 3, time.end: 1200}
