# Dal et al. 2013, section 5.2: a beat of two ventricles, excited at the top of the septum. The
# dimensions are ours, and so are k and tension_only: as printed, k gives no visible tension, and
# fibres that resist compression buckle under a tension that ejects.
mesh:
  biventricle: {spacing: 4.3, degree: 1}
fibres:
  rule: {model: bayer, helix: [70 deg, -70 deg], tilt: [0, 0]}
electrics:
  model: bidomain
  diffusivity: {intracellular: [2, 0.2], extracellular: [2, 0.8]}
  cell: {model: aliev-panfilov}
mechanics:
  formulation: displacement
  degree: 1
  material:
    model: holzapfel-ogden
    isochoric: true
    tension_only: true
    bulk: 100
    a: 0.496
    b: 7.21
    af: 15.19
    bf: 20.42
    as: 3.28
    bs: 11.18
    afs: 0.66
    bfs: 9.47
  active: {model: nash-panfilov, k: 0.7, measure: isochoric}
  boundary:
    - {at: base, displacement: [0, 0, 0]}
initial:
  phi: if(z > -10 and abs(y) < 12 and 20 < x < 40, -10, -80)
time:
  end: 800
  tolerance: 1e-3
output:
  every: 1
  fields_every: 20
  probes: {septum: [30.5, 0, -5], apex: [0, 0, -64], lv: [-30.5, 0, -5], rv: [60, 0, -5]}
  cavities: {left: {at: lv}, right: {at: rv}}
expect:
  - name: IDA
    source: this run, for the checks below
    checks:
      - source: half an ellipsoid, of which flat faces cut off a little
        value: left.volume
        at: 0
        reference: 2 / 3 * pi * 25 * 25 * 60
        within: 1%
      - {value: left.volume, at: 0, keep: full}
      - {value: right.volume, at: 0, keep: right_full}
      - &peak
        source: k times the 100 mV of the plateau
        value: [septum.tension, apex.tension, lv.tension, rv.tension]
        take: max
        reference: 70
        within: 2%
      - source: the range of a beating heart, for which k was chosen
        value: 1 - left.volume / full
        take: max
        at_least: 0.45
        at_most: 0.7
        keep: ejection
      - {value: time, when: lv.phi > -40, keep: arrival}
      - {value: apex.displacement_z, take: max, keep: shortening}
      - source: 381 ms for a single cell, by SciPy
        value: time - arrival
        when: lv.phi < -40
        from: 200
        reference: 381
        within: 10%
        keep: duration
      - &rest
        source: the state at rest
        value: [left.volume / full, right.volume / right_full, lv.phi / -80, rv.phi / -80]
        reference: 1
        within: 0.5%
  - name: Dal's stepping
    set:
      time: {end: 800, method: backward-euler, step: 5, least_step: 0.01, greatest_step: 10,
             iterations: 4}
    source: IDA
    checks:
      - *peak
      - {value: 1 - left.volume / full, take: max, reference: ejection, within: 1%}
      - {value: apex.displacement_z, take: max, reference: shortening, within: 2%}
      # Backward Euler hastens an upstroke that grows at 0.15/ms by about 7% for each ms of step.
      - {value: time, when: lv.phi > -40, reference: arrival, within: 25%, keep: early}
      - {value: time - early, when: lv.phi < -40, from: 200, reference: duration, within: 10%}
      - *rest
