# Wrote the files beside it. Every later version must resume them.
mesh:
  box: {size: [6, 2], cells: [3, 1]}
regions: {tissue: x < 4, blood: x > 4}
electrics:
  model: bidomain
  in: tissue
  refine: 1
  states: nodes
  conductivity: {intracellular: [0.2, 0.02], extracellular: [0.6, 0.2]}
  surface_to_volume: 14
  capacitance: 0.01
  bath: {in: blood, conductivity: 2}
  cell: {model: aliev-panfilov}
  stimuli:
    - {in: x <= 1, duration: 1, rate: 60}
  electrodes:
    - {at: xmin, potential: 0}
    - {at: xmax, potential: 40, start: 3, duration: 4, time_constant: 5}
mechanics:
  material: {model: neo-hooke, mu: 10, isochoric: true, bulk: 100}
  active: {model: nash-panfilov, k: 0.05}
  boundary:
    - {at: xmin, displacement: [0, 0, 0]}
solver: {kernels: tape}
time: {end: 4, method: segregated, step: 0.5, substeps: 2, mechanics: bdf2}
output:
  fields_every: 2
  probes: {tip: [4, 2]}
  activation: {activated: -40}
