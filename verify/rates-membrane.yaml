# A manufactured solution with every added current, in tissue that deforms, under each law of
# conduction that rates-electrics and propp leave out. It is linear in time.
mesh:
  box: {size: [1, 1], cells: [4, 4], element: tri}
fibres: {fibre: [0.8, 0.6]}
electrics:
  degree: 2
  diffusivity: [0.4, 0.1]
  cell: {model: passive, time_constant: 5}
  currents:
    - {model: electroporation, leak_at_rest: true}
    - {model: outward}
    - {model: stretch-linear}
    - {model: stretch-sigmoid}
mechanics:
  degree: 2
  material: {model: neo-hooke, mu: 10, isochoric: true, bulk: 20}
  boundary:
    - {at: xmin, displacement: exact}
exact:
  phi: 60 + 20*(1 + t)*cos(pi*x)*cos(pi*y)
  pores: 1e4*(2 + t*sin(pi*x))
  displacement: [0.1*x + 0.01*sin(pi*x)*cos(pi*y), 0.1*y + 0.01*x*sin(pi*y)]
time: {end: 1, method: backward-euler, step: 0.5}
expect:
  - set: {electrics.deformation: chaste}
    <<: &rates
      converge: {space: 3}
      source: theory
      checks:
        - {value: [phi.L2.rate, phi.H1.rate, pores.L2.rate], at_least: [2.9, 1.9, 1.9]}
  - {<<: *rates, set: {electrics.deformation: froehlich}}
  - {<<: *rates, set: {electrics.currents.0.leak_at_rest: false}}
  - <<: *rates
    name: a limit on the potential that the states see
    set:
      electrics.cell: {model: fitzhugh-nagumo, voltage_limits: [-100, 60]}
      exact.recovery: 0.1*(1 + t*x)
