# Arostica et al. 2025, step 1: a ventricle with inertia and viscosity, in its pericardium, contracts
# against a given pressure. The long axis is x.
parameters:
  pressure_now: {table: bestel-pressure.csv, column: pressure, unit: kPa}
  short: 25 + 10 * rule.depth
  long: 90 + 7 * rule.depth
  helix: (120 * rule.depth - 60) * pi / 180
  mu: atan2(sqrt(y^2 + z^2) / short, x / long)
  theta: atan2(z, y)
  down: unit([-long * sin(mu), short * cos(mu) * cos(theta), short * cos(mu) * sin(theta)])
  around: "[0, -sin(theta), cos(theta)]"
  along: sin(helix) * down + cos(helix) * around
mesh:
  ellipsoid:
    axis: x
    endo: [90, 25, 25]
    epi: [97, 35, 35]
    base: [90*5/17, 97*5/20]
    cells: [2, 10, 12]
fibres:
  rule: {}
  fibre: along
  sheet: cross(along, cross(down, around))
mechanics:
  density: 1000 kg/m^3
  viscosity: 100 Pa*s
  material: {model: arostica, bulk: 1 MPa, volumetric: ciarlet}
  active: {model: bestel, measure: second-piola}
  boundary:
    - {at: endo, pressure: pressure_now}
    - {at: epi, spring: {normal: 1e8 Pa/m}, dashpot: {normal: 5e3 Pa*s/m}}
    - {at: base, spring: 1e5 Pa/m, dashpot: 5e3 Pa*s/m}
time: {end: 480, method: generalised-alpha, step: 2, least_step: 0.25}
output:
  probes: {p0: [25, 30, 0], p1: [0, 30, 0]}
expect:
  - source: the mean of the benchmark's ten participants, at 0.48 s
    checks:
      - value: [p0.displacement_x, p0.displacement_y, p0.displacement_z]
        reference: [-35.35, 2.48, 6.06]
        within: 1
      - value: [p1.displacement_x, p1.displacement_y, p1.displacement_z]
        reference: [-27.08, -2.31, 1.24]
        within: 1
      # The whole distance to that mean.
      - value: norm([p0.displacement_x + 35.35, p0.displacement_y - 2.48, p0.displacement_z - 6.06])
        at_most: 1
      - value: norm([p1.displacement_x + 27.08, p1.displacement_y + 2.31, p1.displacement_z - 1.24])
        at_most: 1
