# Three beats of a left ventricle in Regazzoni's loop, whose other chambers keep their elastances.
# The mesh is coarse and the diffusivity high to match, so the wave gives a sequence of activation
# and not a converged speed. Calcium follows the potential. Sizes and strengths are our choice.
parameters:
  beats: 3
  cycle: 0.8 s
  filling: 10 mmHg # in the ventricle at the start
  peak_calcium: 1 uM
  pericardium: 0.1 kPa/mm
  tether: 0.2 kPa/mm
mesh:
  ellipsoid: {endo: [21, 21, 56], epi: [32, 32, 65], base: 15, cells: [3, 8, 16], degree: 1}
fibres:
  rule: {model: bayer, helix: [60 deg, -60 deg], tilt: [0, 0]}
electrics:
  model: bidomain
  diffusivity: {intracellular: [4, 1], extracellular: [4, 2]}
  cell: {model: aliev-panfilov}
  stimuli:
    - {in: mesh.transmural < 0.33 and z < -20, duration: 3, period: cycle, rate: 30}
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
    lv: {at: endo, preload: filling}
  model: regazzoni
  period: cycle
initial: {recovery: 0.045} # about what an earlier beat leaves
time: {end: beats * cycle, tolerance: 1e-3}
output:
  every: 2
  fields_every: 40
  probes: {wall: [27, 0, 0], apex: [0, 0, -60]}
  cavities: {enclosed: {at: endo}}
  integrals:
    active_power: -tension * rate(stretch)
    strain_energy: energy
    pericardial_energy: {of: "pericardium * dot(displacement, N)^2 / 2", at: epi}
    basal_energy: {of: "tether * dot(displacement, displacement) / 2", at: base}
expect:
  - name: three beats
    source: the range of a healthy heart
    checks:
      - {value: lv.ejection_fraction, at: &ends [cycle, 2 * cycle, 3 * cycle], at_least: 0.45,
         at_most: 0.65}
      - {value: lv.peak_pressure, at: *ends, at_least: 100 mmHg, at_most: 140 mmHg}
      - {value: lv.pressure, at: 0, reference: filling, within: 1e-6, source: the case}
      - {value: lv.stroke_volume, at: cycle, keep: stroke}
      - {value: lv.peak_pressure, at: cycle, keep: peak}
      # The four phases of the last beat, between the times at which the valves move.
      - {value: time, when: mitral.drop < 0, from: 2 * cycle, keep: closed}
      - {value: time, when: aortic.drop > 0, from: 2 * cycle, keep: ejects}
      - {value: time, when: aortic.drop < 0, from: 2 * cycle, keep: relaxes}
      - {value: time, when: mitral.drop > 0, from: closed + 10, keep: fills}
      - source: the order of the phases, each of which lasts
        value: [ejects - closed, relaxes - ejects, fills - relaxes, time - fills]
        at_least: [20, 100, 20, 200]
      - {value: lv.volume, at: closed + 2, keep: full}
      - {value: lv.volume, at: relaxes + 2, keep: empty}
      - source: closed valves, which leak through R_max
        value: lv.volume
        at: [ejects - 2, fills - 2]
        reference: [full, empty]
        within: 0.01%
      - {value: blood_volume, at: 0, keep: blood}
      - {value: abs(blood_volume / blood - 1), take: max, at_most: 1e-6, source: a closed loop}
      - source: the same, with the volume that the mesh encloses
        value: abs((blood_volume - lv.volume + enclosed.volume) / blood - 1)
        take: max
        at_most: 1e-6
      - {value: active_power, take: integral, from: 2 * cycle, keep: active_work}
      - {value: &stored strain_energy + pericardial_energy + basal_energy, at: 2 * cycle,
         keep: stored_before}
      - {value: *stored, keep: stored_after}
      - source: the balance of energy, the fibres' work less what the wall and its springs keep
        value: lv.stroke_work
        reference: active_work - (stored_after - stored_before)
        within: 0.2%
  - name: less preload
    set: {parameters.beats: 1, parameters.filling: 6 mmHg, circulation.V_la: 40 mL}
    source: Frank and Starling
    checks:
      - {value: lv.stroke_volume / stroke, at_most: 0.95}
  - name: more preload
    set: {parameters.beats: 1, parameters.filling: 15 mmHg, circulation.V_la: 90 mL}
    source: Frank and Starling
    checks:
      - {value: lv.stroke_volume / stroke, at_least: 1.05}
  - name: a tighter tolerance
    set: {parameters.beats: 1, time.tolerance: 1e-4}
    source: the first beat above
    checks:
      - {value: [lv.stroke_volume, lv.peak_pressure], reference: [stroke, peak], within: 0.2%}
