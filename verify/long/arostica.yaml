# Arostica et al. 2025, step 1: a ventricle with inertia and viscosity, in its pericardium, contracts
# against a given pressure. The long axis is x.
parameters:
  pressure_now: {table: ../mechanics/bestel-pressure.csv, column: pressure, unit: kPa}
  short: 25 + 10 * rule.depth
  long: 90 + 7 * rule.depth
  helix: (120 * rule.depth - 60) * pi / 180
  mu: atan2(sqrt(y^2 + z^2) / short, x / long)
  theta: atan2(z, y)
  down: unit([-long * sin(mu), short * cos(mu) * cos(theta), short * cos(mu) * sin(theta)])
  around: "[0, -sin(theta), cos(theta)]"
  along: sin(helix) * down + cos(helix) * around
# Stiff springs along the normals of flat facets also resist sliding, so the benchmark's answer belongs
# to the size of its facets. See docs/internals/benchmarks.md.
# `make verify-long` makes the mesh, with Gmsh.
mesh: {file: ../../meshes/arostica.msh}
fibres:
  rule: {}
  fibre: along
  sheet: cross(along, cross(down, around))
mechanics:
  degree: 2
  density: 1000 kg/m^3
  viscosity: 100 Pa*s
  material: {model: arostica, bulk: 1 MPa, volumetric: ciarlet}
  active: {model: bestel, measure: second-piola}
  boundary:
    - {at: endo, pressure: pressure_now}
    - {at: epi, spring: {normal: 1e8 Pa/m}, dashpot: {normal: 5e3 Pa*s/m}}
    - {at: base, spring: 1e5 Pa/m, dashpot: 5e3 Pa*s/m}
time:
  end: 480
  method: generalised-alpha
  steps: [{until: 150, step: 10}, {until: 240, step: 3}, {until: 480, step: 10}]
  least_step: 0.25
output:
  fields_every: 120
  probes: {p0: [25, 30, 0], p1: [0, 30, 0]}
expect:
  - source: the distance to the mean of the benchmark's ten participants, at 0.48 s
    checks:
      - value: norm([p0.displacement_x + 35.35, p0.displacement_y - 2.48, p0.displacement_z - 6.06])
        at_most: 1
      - value: norm([p1.displacement_x + 27.08, p1.displacement_y + 2.31, p1.displacement_z - 1.24])
        at_most: 1
