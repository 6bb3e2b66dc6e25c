# All in one system: a ventricle in a bath beats in Regazzoni's loop, and in its diastole a
# capacitor discharges between two pads on the bath. The outer two of the four layers of cells are
# the bath. The mesh is too coarse for a threshold; a low surface_to_volume widens the wave to suit.
parameters:
  voltage: 10 V
  capacitance: 150 uF
  shock: 600
  depth: 2 * mesh.transmural # in the wall
  helix: pi / 3 * (1 - 2 * depth)
  azimuth: atan2(y, x)
  around: "[-sin(azimuth), cos(azimuth), 0]"
  upward: unit(cross([x / (21 + 11 * depth)^2, y / (21 + 11 * depth)^2, z / (56 + 9 * depth)^2], around))
mesh:
  ellipsoid: {endo: [21, 21, 56], epi: [43, 43, 74], base: 15, cells: [4, 6, 12], degree: 1}
regions:
  wall: mesh.transmural < 0.5
boundaries:
  front: mesh.transmural > 0.99 and x > 25
  back: mesh.transmural > 0.99 and x < -25
fibres:
  fibre: sin(helix) * upward + cos(helix) * around
electrics:
  model: bidomain
  in: wall
  conductivity: {intracellular: [0.2, 0.05], extracellular: [0.4, 0.2]}
  surface_to_volume: 5 1/mm
  capacitance: 1 uF/cm^2
  cell: {model: aliev-panfilov}
  bath: {conductivity: 0.7}
  stimuli:
    - {in: depth < 0.5 and z < -20, duration: 3, rate: 30}
  electrodes:
    - {name: pad, at: front, capacitor: {capacitance: capacitance, voltage: voltage},
       start: shock, duration: 10, reverse_after: 6}
    - {at: back, potential: 0}
mechanics:
  formulation: three-field
  degree: 1
  material: {model: guccione, C: 1, bf: 8, bt: 2, bfs: 4}
  active:
    model: land
    calcium: 1e-4 + 9e-4 * min(max((phi + 80) / 100, 0), 1.2)^2
  boundary:
    - {at: base, displacement: {z: 0}, spring: 0.2}
circulation:
  cavities:
    lv: {at: endo, preload: 10 mmHg}
  model: regazzoni
initial: {recovery: 0.045}
time: {end: 1200, tolerance: 1e-3}
output:
  every: 1
  fields_every: 20
  probes: {near: [29, 0, -10], far: [-29, 0, -10]}
expect:
  - name: a shock that captures
    source: a cathode depolarises the tissue under it, and an anode hyperpolarises it
    checks:
      - {value: far.phi, at: shock + 5, at_least: -40}
      - {value: near.phi, at: shock + 5, at_most: -100}
      - source: the charge and the energy that the capacitor lost
        value: [pad.charge, pad.energy]
        at: [shock + 6, shock + 10]
        reference: [capacitance * (voltage - pad.voltage),
                    capacitance * (voltage^2 - pad.voltage^2) / 2]
        within: 0.5%
      - {value: lv.volume, at: shock, keep: filled}
      - source: an extra beat, which opens the aortic valve and ejects
        value: filled - lv.volume
        take: max
        from: shock
        at_least: 30 mL
      - {value: aortic.drop, take: max, from: shock, at_least: 0, source: the same}
      - {value: [near.phi, far.phi], reference: -80, within: 1, source: the state at rest}
      - {value: blood_volume, at: 0, keep: blood}
      - &conserved {value: abs(blood_volume / blood - 1), take: max, at_most: 1e-6,
                    source: a closed loop}
  - name: a shock too weak to excite
    set: {parameters.voltage: 20 mV}
    source: a ventricle that goes on filling
    checks:
      - {value: [near.phi, far.phi], take: max, from: shock, at_most: -75}
      - {value: aortic.drop, take: max, from: shock, at_most: -20 mmHg}
      - *conserved
