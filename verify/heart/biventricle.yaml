# Two ventricles drive both sides of Regazzoni's loop, whose atria keep their elastances. The tissue
# is that of left-ventricle.yaml, on coarse tetrahedra. Sizes and strengths are our choice.
parameters:
  beats: 2
  cycle: 0.8 s
  peak_calcium: 1 uM
  pericardium: 0.1 kPa/mm
  tether: 0.2 kPa/mm
mesh:
  biventricle: {rv: {endo: [88, 30, 58], epi: [93, 35, 63]}, spacing: 11, degree: 1}
fibres:
  rule: {helix: [60 deg, -60 deg], tilt: [0, 0]}
electrics:
  model: bidomain
  diffusivity: {intracellular: [4, 1], extracellular: [4, 2]}
  cell: {model: aliev-panfilov}
  stimuli:
    - {in: rule.depth < 0.5 and z < -20, duration: 3, period: cycle, rate: 30}
mechanics:
  formulation: three-field
  degree: 1
  material: {model: guccione, C: 1, bf: 8, bt: 2, bfs: 4}
  active:
    model: land
    calcium: 1e-4 + (peak_calcium - 1e-4) * ((phi + 80) / 100)^2
  boundary:
    - {at: base, displacement: {z: 0}, spring: tether}
    - {at: epi, spring: {normal: pericardium}}
circulation:
  cavities:
    lv: {at: lv, preload: 10 mmHg}
    rv: {at: rv, preload: 7 mmHg}
  model: regazzoni
  period: cycle
initial: {recovery: 0.045}
time: {end: beats * cycle, tolerance: 1e-3}
output:
  every: 2
  fields_every: 40
  probes: {septum: [30.5, 0, -20], left: [-28, 0, -20]}
  cavities: {left_wall: {at: lv}, right_wall: {at: rv}}
  integrals:
    active_power: -tension * rate(stretch)
    strain_energy: energy
    pericardial_energy: {of: "pericardium * dot(displacement, N)^2 / 2", at: epi}
    basal_energy: {of: "tether * dot(displacement, displacement) / 2", at: base}
expect:
  - source: the range of a healthy heart
    checks:
      - {value: [lv.ejection_fraction, rv.ejection_fraction], at_least: 0.45, at_most: 0.65}
      - {value: lv.peak_pressure, at_least: 100 mmHg, at_most: 140 mmHg}
      - source: 43.5 mmHg in the loop alone, whose lungs have a high resistance
        value: rv.peak_pressure
        at_least: 35 mmHg
        at_most: 50 mmHg
      - {value: aortic.flow, take: integral, from: cycle, keep: aortic}
      - {value: pulmonary.flow, take: integral, from: cycle, keep: pulmonary}
      - {value: [lv.stroke_volume, rv.stroke_volume], reference: [aortic, pulmonary], within: 0.5%,
         source: each stroke passes its own valve}
      - {value: blood_volume, at: 0, keep: blood}
      - source: a closed loop, with the volumes that the mesh encloses
        value: abs((blood_volume - lv.volume - rv.volume + left_wall.volume + right_wall.volume) / blood - 1)
        take: max
        at_most: 1e-6
      - {value: active_power, take: integral, from: cycle, keep: active_work}
      - {value: &stored strain_energy + pericardial_energy + basal_energy, at: cycle,
         keep: stored_before}
      - {value: *stored, keep: stored_after}
      - source: the balance of energy, the fibres' work less what the wall and its springs keep
        value: lv.stroke_work + rv.stroke_work
        reference: active_work - (stored_after - stored_before)
        within: 0.2%
