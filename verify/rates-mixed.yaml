# Rates in space on wedges, and on a mesh that mixes them with tetrahedra and hexahedra, for the
# bidomain and every formulation of the solid. The solution is linear in time, so backward Euler
# adds no error. The solid is held at x = 0, and its other faces carry the exact traction.
parameters: {degree: 1}
mesh: {file: ../meshes/mixed.msh, refine: 3 - degree}
fibres: {fibre: [2, 2, 1]}
electrics:
  model: bidomain
  degree: degree
  diffusivity: {intracellular: [0.4, 0.1], extracellular: [0.5, 0.3]}
  cell: {model: aliev-panfilov}
mechanics:
  formulation: three-field
  degree: degree
  material: {model: neo-hooke, mu: 10, isochoric: true}
  active: {tension: 1 + x*y, measure: cauchy}
  boundary:
    - {at: x == 0, displacement: exact}
exact:
  phi: -40 + 10*(1 + t)*cos(2*x + z)*cos(y - z + 1)
  phi_e: 5*(2 - t)*sin(x + y)*cos(x - 2*z)
  recovery: 0.3 + 0.1*t*sin(2*x + y - z)
  displacement: [0.05*sin(2*x)*cos(y + z), 0.05*x*sin(2*y - z), 0.05*sin(2*z)*cos(x - y)]
  pressure: 2*sin(2*x + z)*cos(2*y)
time: {end: 1, method: backward-euler, step: 1}
expect:
  - &bidomain
    name: mixed, bidomain, degree 1
    converge: {space: 2}
    source: theory
    set: &electrics {mechanics: null, exact.displacement: null, exact.pressure: null}
    checks:
      - {value: [phi.L2.rate, phi_e.L2.rate], at_least: degree + 0.75}
      - {value: [phi.H1.rate, phi_e.H1.rate, recovery.L2.rate], at_least: degree - 0.25}
  - <<: *bidomain
    name: mixed, bidomain, degree 2
    set: {<<: [*electrics, &quadratic {parameters.degree: 2}]}
  - &solid
    name: mixed, displacement, degree 1
    converge: {space: 2}
    source: theory
    set:
      <<:
        - &mechanics {electrics: null, time: null, exact.phi: null, exact.phi_e: null, exact.recovery: null}
        - &displacement {mechanics.formulation: displacement, mechanics.material.bulk: 30, exact.pressure: null}
    checks:
      - {value: displacement.L2.rate, at_least: degree + 0.75}
      - {value: [displacement.H1.rate, pressure.L2.rate, stress.L2.rate], at_least: degree - 0.25}
  - <<: *solid
    name: mixed, displacement, degree 2
    set: {<<: [*mechanics, *displacement, *quadratic]}
  - <<: *solid
    name: mixed, taylor-hood
    set: {<<: [*mechanics, &taylor-hood {mechanics.formulation: taylor-hood}, *quadratic]}
  - <<: *solid
    name: mixed, three-field, degree 1
    set: {<<: [*mechanics, &three-field {mechanics.formulation: three-field}]}
  - <<: *solid
    name: mixed, three-field, degree 2
    set: {<<: [*mechanics, *three-field, *quadratic]}
  - <<: *bidomain
    name: wedge, bidomain, degree 1
    set:
      <<:
        - &wedge {mesh.file: null, mesh.box: {size: [1, 0.5, 1], cells: [2, 1, 2], element: wedge}}
        - *electrics
  - <<: *bidomain
    name: wedge, bidomain, degree 2
    set: {<<: [*wedge, *electrics, *quadratic]}
  - <<: *solid
    name: wedge, displacement, degree 1
    set: {<<: [*wedge, *mechanics, *displacement]}
  - <<: *solid
    name: wedge, displacement, degree 2
    set: {<<: [*wedge, *mechanics, *displacement, *quadratic]}
  - <<: *solid
    name: wedge, taylor-hood
    set: {<<: [*wedge, *mechanics, *taylor-hood, *quadratic]}
  - <<: *solid
    name: wedge, three-field, degree 1
    set: {<<: [*wedge, *mechanics, *three-field]}
  - <<: *solid
    name: wedge, three-field, degree 2
    set: {<<: [*wedge, *mechanics, *three-field, *quadratic]}
