# The S1-S2 protocol of Propp et al. 2020, section 4.5, in Land's ellipsoid: a wave from the apex, and a
# second one across its tail. Each free end becomes a scroll wave whose filament crosses the wall. The
# action potential is short and its upstroke slow, so that the two fit in this ventricle on this mesh.
parameters:
  second: 190
  settled: 460 # between the first turn and the second
mesh:
  ellipsoid: {cells: [1, 8, 12]}
fibres:
  rule: {model: rossi}
electrics:
  refine: 2
  degree: 1
  diffusivity: [0.12, 0.05]
  cell: {model: mitchell-schaeffer, tau_in: 0.8, tau_out: 12, tau_open: 60, tau_close: 60, width: 5}
  stimuli:
    - {in: z < -15, duration: 3, rate: 20}
    - {in: x < 0 and z < -5, start: second, duration: 3, rate: 20}
mechanics:
  material: {model: neo-hooke, mu: 10, bulk: 100, isochoric: true}
  active: {model: propp, calcium: 1 - h, alpha2: 10, alpha3: 0} # the closed gate stands for calcium
  boundary:
    - {at: base, displacement: [0, 0, 0]}
time: {end: 730, tolerance: 1.0e-3}
output:
  every: 2
  fields_every: 10
  probes: # two rings round the filament at y > 0, a tenth of the wall from each of its surfaces
    endo1: [6.3, 0, -8.7]
    endo2: [1.8, 7.0, -2]
    endo3: [-5.6, 2.9, -8.7]
    endo4: [0.9, 3.5, -15]
    epi1: [8.4, 0, -9.9]
    epi2: [2.4, 9.3, -2.3]
    epi3: [-7.5, 3.8, -9.9]
    epi4: [1.2, 4.7, -17.1]
  maxima: {highest: phi}
  cavities: {lv: {at: endo}}
expect:
  - name: the wave goes round the filament on both faces of the wall
    source: re-entry, with no stimulus to drive it
    checks:
      - {value: time, when: endo1.phi > -40, from: settled, keep: endo_1}
      - {value: time, when: endo2.phi > -40, from: settled, keep: endo_2}
      - {value: time, when: endo3.phi > -40, from: settled, keep: endo_3}
      - {value: time, when: endo4.phi > -40, from: settled, keep: endo_4}
      - {value: time, when: endo1.phi > -40, from: settled + 100, keep: endo_again}
      - value: [endo_2 - endo_1, endo_3 - endo_2, endo_4 - endo_3, endo_again - endo_4]
        at_least: 15
      - {value: time, when: epi1.phi > -40, from: settled, keep: epi_1}
      - {value: time, when: epi2.phi > -40, from: settled, keep: epi_2}
      - {value: time, when: epi3.phi > -40, from: settled, keep: epi_3}
      - {value: time, when: epi4.phi > -40, from: settled, keep: epi_4}
      - {value: time, when: epi1.phi > -40, from: settled + 100, keep: epi_again}
      - value: [epi_2 - epi_1, epi_3 - epi_2, epi_4 - epi_3, epi_again - epi_4]
        at_least: 15
      - {value: epi_again - epi_1, reference: endo_again - endo_1, within: 2%, source: one scroll}
      - {value: highest, take: min, from: second + 5, at_least: -40}
      - {value: lv.volume, take: max, from: settled, at_most: 0.9 * 2492, source: contraction from rest}
  - name: there is none without the second stimulus
    set: {electrics.stimuli.1.rate: 0, time.end: 400, mechanics: null, output.cavities: null}
    source: one wave from the apex
    checks:
      - {value: epi2.phi > -40, take: count, reference: 1, within: 0}
      - {value: highest, at_most: -79}
