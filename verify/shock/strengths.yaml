# A strand in a bath takes a 10 ms shock during its plateau, at IDA's default settings. Whatever the
# strength, the run gets through and the face towards the cathode depolarises. A reversed shock gives
# the mirror image, to the end.
parameters:
  field: 1 # V/cm in the bath
mesh:
  box: {size: [6], cells: [120]}
regions:
  tissue: x > 1 and x < 5
electrics:
  model: bidomain
  in: tissue
  conductivity: {intracellular: 0.17, extracellular: 0.62}
  surface_to_volume: 1400 1/cm
  capacitance: 1 uF/cm^2
  bath: {conductivity: 1}
  cell: {model: drouhard-roberge}
  currents: [{model: electroporation, leak_at_rest: true}, {model: outward}]
  stimuli:
    - {duration: 1, rate: 50}
  electrodes:
    - {at: xmin, current_density: 100 * field, start: 50, duration: 10}
    - {at: xmax, potential: 0}
time: {end: 600}
output:
  probes: {left: [1], right: [5]}
expect:
  - set: {parameters.field: 1}
    source: the sign of the closed form for a slab
    checks:
      - {value: right.phi - left.phi, at: 59, at_least: 0, keep: split1}
      - {value: right.phi, keep: last1}
  - set: {parameters.field: -1}
    source: symmetry
    checks:
      - {value: left.phi - right.phi, at: 59, reference: split1, within: 0.1}
      - {value: left.phi, reference: last1, within: 0.1}
  - set: {parameters.field: 10}
    source: the sign of the closed form for a slab
    checks:
      - {value: right.phi - left.phi, at: 59, at_least: 0, keep: split10}
      - {value: right.phi, keep: last10}
  - set: {parameters.field: -10}
    source: symmetry
    checks:
      - {value: left.phi - right.phi, at: 59, reference: split10, within: 0.1}
      - {value: left.phi, reference: last10, within: 0.1}
  - set: {parameters.field: 30}
    source: the sign of the closed form for a slab
    checks:
      - {value: right.phi - left.phi, at: 59, at_least: 0, keep: split30}
      - {value: right.phi, keep: last30}
  - set: {parameters.field: -30}
    source: symmetry
    checks:
      - {value: left.phi - right.phi, at: 59, reference: split30, within: 0.1}
      - {value: left.phi, reference: last30, within: 0.1}
  - set: {parameters.field: 100}
    source: the sign of the closed form for a slab
    checks:
      - {value: right.phi - left.phi, at: 59, at_least: 0, keep: split100}
      - {value: right.phi, keep: last100}
  - set: {parameters.field: -100}
    source: symmetry
    checks:
      - {value: left.phi - right.phi, at: 59, reference: split100, within: 0.1}
      - {value: left.phi, reference: last100, within: 0.1}
