# A passive slab in a bath under a uniform field of 1 V/cm, with the tissue of Sepulveda, Roth and
# Wikswo 1989. `monocor threshold` gives the strength-duration curve of its face.
parameters:
  sigma_i: 0.2
  sigma_e: 0.8
  strength: 100 * (sigma_i + sigma_e)
  pulse: 100
  tau: 2
  L: 5
  lambda: sqrt(sigma_i * sigma_e / (sigma_i + sigma_e)) # the membrane conducts 1 mS/mm^3
  face: strength * lambda / sigma_e
mesh:
  box: {size: [7], cells: [280]}
electrics:
  model: bidomain
  in: 1 < x < 6
  degree: 2
  conductivity: {intracellular: sigma_i, extracellular: sigma_e}
  surface_to_volume: 2000 1/cm
  capacitance: 1 uF/cm^2
  cell: {model: passive, rest: 0, time_constant: tau}
  bath: {conductivity: 0.7}
  electrodes:
    - {name: anode, at: xmin, current: strength, duration: pulse}
    - {at: xmax, potential: 0}
time: {end: "min(pulse, 40)", tolerance: 1.0e-7}
output:
  every: 0.5
  probes: {near: [1], far: [6]}
threshold:
  parameter: strength
  between: [0, 500]
  precision: 0.001
  success: far.phi > 20
  scan: {pulse: [0.25, 0.5, 1, 2, 4, 8]}
expect:
  - &along
    name: along the fibres
    source: closed form
    checks:
      - {value: far.phi, at: [0.5, 2], reference: face * erf(sqrt(t / tau)), within: 0.01%}
      - {value: [far.phi, -near.phi], reference: face * tanh(L / 2 / lambda), within: 0.01%}
      - value: near.phi_e - far.phi_e
        reference: (strength * L + 2 * sigma_i * face * tanh(L / 2 / lambda)) / (sigma_i + sigma_e)
        within: 0.001%
      - {value: anode.potential - near.phi_e, reference: strength / 0.7, within: 0.001%}
      - {value: anode.charge, reference: strength * t, within: 0.001%}
  - <<: *along
    name: across the fibres
    set: {parameters.sigma_i: 0.02, parameters.sigma_e: 0.2}
