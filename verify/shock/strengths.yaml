# A strand in a bath takes a 10 ms shock during its plateau, at IDA's default settings. Whatever the
# strength, the run gets through, the face towards the cathode depolarises, and the middle repolarises.
# From 30 V/cm the pores of that face stay open, and hold it above rest.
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
  currents: [{model: electroporation}, {model: outward}]
  stimuli:
    - {duration: 1, rate: 50}
  electrodes:
    - {at: xmin, current_density: 100 * field, start: 50, duration: 10}
    - {at: xmax, potential: 0}
time: {end: 600}
output:
  probes: {left: [1], middle: [3], right: [5]}
expect:
  - set: {parameters.field: 1}
    <<: &survives
      source: the sign of the closed form for a slab, and an action potential of about 300 ms
      checks:
        - {value: (right.phi - left.phi) * sign(field), at: 59, at_least: 50}
        - {value: middle.phi, at_most: -70}
  - {<<: *survives, set: {parameters.field: -1}}
  - {<<: *survives, set: {parameters.field: 10}}
  - {<<: *survives, set: {parameters.field: -10}}
  - {<<: *survives, set: {parameters.field: 30}}
  - {<<: *survives, set: {parameters.field: -30}}
  - {<<: *survives, set: {parameters.field: 100}}
  - {<<: *survives, set: {parameters.field: -100}}
