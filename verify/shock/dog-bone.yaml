# A point cathode in a passive sheet (Sepulveda, Roth and Wikswo 1989): a dog-bone of depolarised
# tissue across the fibres, and virtual anodes along them. This is a quarter of the sheet. Its sides
# are as the roots of the bulk conductivities, so the ground's effect near the cathode is least.
parameters:
  current: -4 mA
  # The part of the corner cell that its first integration point stands for.
  a: 5/18 * 12.8/128
  b: 5/18 * 6/96
mesh:
  box: {size: [12.8, 6], cells: [128, 96], element: quad}
electrics:
  model: bidomain
  degree: 2
  conductivity: {intracellular: [0.2, 0.02], extracellular: [0.8, 0.2]}
  surface_to_volume: 2000 1/cm
  capacitance: 1 uF/cm^2
  cell: {model: passive, rest: 0, time_constant: 2}
  stimuli:
    - {space: extracellular, in: x < a and y < b, current: current / 4 / (a * b)}
  electrodes:
    - {at: [xmax, ymax], potential: 0}
output:
  probes:
    along1: [0.5, 0]
    along2: [1, 0]
    anode: [1.535, 0]
    along3: [2, 0]
    across1: [0, 0.5]
    across2: [0, 1]
    across3: [0, 2]
    between1: [0.5, 0.5]
    between2: [1, 1]
  minima: {lowest: {of: phi, in: x < 4 and y < 2}}
expect:
  - source: the Fourier integral for an infinite sheet
    checks:
      - value: [along1.phi, anode.phi, lowest, along3.phi, across1.phi, across2.phi, between1.phi, between2.phi]
        reference: [291.46, -37.28, -37.28, -31.54, 118.78, 30.77, 77.90, 17.27]
        within: 1%
      - {value: [along2.phi, across3.phi], reference: [-4.98, 8.01], within: 0.3}
