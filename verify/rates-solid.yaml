# Rates in space of the solid, for every element, formulation and degree, with and without a bulk
# modulus. In the displacement formulation the exact pressure follows from the displacement.
parameters: {degree: 1, slack: 0.1, levels: 3}
mesh:
  box: {size: [1], cells: [16]}
mechanics:
  formulation: three-field
  degree: degree
  material: {model: neo-hooke, mu: 10, isochoric: true}
  active: {tension: 1 + x*y, measure: cauchy}
  boundary:
    - {at: xmin, displacement: exact}
exact:
  displacement: [0.05*sin(2*x)*cos(y + z), 0.05*x*sin(2*y - z), 0.05*sin(2*z)*cos(x - y)]
  pressure: 2*sin(2*x + z)*cos(2*y)
expect:
  - &study
    converge: {space: levels}
    source: theory
    checks:
      - {value: displacement.L2.rate, at_least: degree + 1 - slack}
      - {value: [displacement.H1.rate, pressure.L2.rate, stress.L2.rate], at_least: degree - slack}
    name: line, displacement, degree 1, bulk
    set:
      <<:
        - &displacement {mechanics.formulation: displacement, exact.pressure: null}
        - &bulk {mechanics.material.bulk: 30}
  - <<: *study
    name: line, displacement, degree 2, bulk
    set:
      <<:
        - *displacement
        - &quadratic {parameters.degree: 2}
        - *bulk
  - <<: *study
    name: line, taylor-hood, degree 2, incompressible
    set:
      <<:
        - &taylor-hood {mechanics.formulation: taylor-hood}
        - *quadratic
  - <<: *study
    name: line, taylor-hood, degree 2, bulk
    set: {<<: [*taylor-hood, *quadratic, *bulk]}
  - <<: *study
    name: line, three-field, degree 1, incompressible
    set:
      <<:
        - &three-field {mechanics.formulation: three-field}
  - <<: *study
    name: line, three-field, degree 1, bulk
    set: {<<: [*three-field, *bulk]}
  - <<: *study
    name: line, three-field, degree 2, incompressible
    set: {<<: [*three-field, *quadratic]}
  - <<: *study
    name: line, three-field, degree 2, bulk
    set: {<<: [*three-field, *quadratic, *bulk]}
  - <<: *study
    name: tri, displacement, degree 1, bulk
    set:
      <<:
        - &tri
          mesh.box: {size: [1, 1], cells: [8, 8], element: tri}
        - *displacement
        - *bulk
  - <<: *study
    name: tri, displacement, degree 2, bulk
    set: {<<: [*tri, *displacement, *quadratic, *bulk]}
  - <<: *study
    name: tri, taylor-hood, degree 2, incompressible
    set: {<<: [*tri, *taylor-hood, *quadratic]}
  - <<: *study
    name: tri, taylor-hood, degree 2, bulk
    set: {<<: [*tri, *taylor-hood, *quadratic, *bulk]}
  - <<: *study
    name: tri, three-field, degree 1, incompressible
    set: {<<: [*tri, *three-field]}
  - <<: *study
    name: tri, three-field, degree 1, bulk
    set: {<<: [*tri, *three-field, *bulk]}
  - <<: *study
    name: tri, three-field, degree 2, incompressible
    set: {<<: [*tri, *three-field, *quadratic]}
  - <<: *study
    name: tri, three-field, degree 2, bulk
    set: {<<: [*tri, *three-field, *quadratic, *bulk]}
  - <<: *study
    name: quad, displacement, degree 1, bulk
    set:
      <<:
        - &quad
          mesh.box: {size: [1, 1], cells: [8, 8], element: quad}
        - *displacement
        - *bulk
  - <<: *study
    name: quad, displacement, degree 2, bulk
    set: {<<: [*quad, *displacement, *quadratic, *bulk]}
  - <<: *study
    name: quad, taylor-hood, degree 2, incompressible
    set: {<<: [*quad, *taylor-hood, *quadratic]}
  - <<: *study
    name: quad, taylor-hood, degree 2, bulk
    set: {<<: [*quad, *taylor-hood, *quadratic, *bulk]}
  - <<: *study
    name: quad, three-field, degree 1, incompressible
    set: {<<: [*quad, *three-field]}
  - <<: *study
    name: quad, three-field, degree 1, bulk
    set: {<<: [*quad, *three-field, *bulk]}
  - <<: *study
    name: quad, three-field, degree 2, incompressible
    set: {<<: [*quad, *three-field, *quadratic]}
  - <<: *study
    name: quad, three-field, degree 2, bulk
    set: {<<: [*quad, *three-field, *quadratic, *bulk]}
  - <<: *study
    name: tet, displacement, degree 1, bulk
    set:
      <<:
        - &tet
          mesh.box: {size: [1, 1, 1], cells: [4, 4, 4], element: tet}
          parameters.slack: 0.25
          parameters.levels: 4 - degree
        - *displacement
        - *bulk
  - <<: *study
    name: tet, displacement, degree 2, bulk
    set: {<<: [*tet, *displacement, *quadratic, *bulk]}
  - <<: *study
    name: tet, taylor-hood, degree 2, incompressible
    set: {<<: [*tet, *taylor-hood, *quadratic]}
  - <<: *study
    name: tet, taylor-hood, degree 2, bulk
    set: {<<: [*tet, *taylor-hood, *quadratic, *bulk]}
  - <<: *study
    name: tet, three-field, degree 1, incompressible
    set: {<<: [*tet, *three-field]}
  - <<: *study
    name: tet, three-field, degree 1, bulk
    set: {<<: [*tet, *three-field, *bulk]}
  - <<: *study
    name: tet, three-field, degree 2, incompressible
    set: {<<: [*tet, *three-field, *quadratic]}
  - <<: *study
    name: tet, three-field, degree 2, bulk
    set: {<<: [*tet, *three-field, *quadratic, *bulk]}
  - <<: *study
    name: hex, displacement, degree 1, bulk
    set:
      <<:
        - &hex
          mesh.box: {size: [1, 1, 1], cells: [4, 4, 4], element: hex}
          parameters.slack: 0.25
          parameters.levels: 4 - degree
        - *displacement
        - *bulk
  - <<: *study
    name: hex, displacement, degree 2, bulk
    set: {<<: [*hex, *displacement, *quadratic, *bulk]}
  - <<: *study
    name: hex, taylor-hood, degree 2, incompressible
    set: {<<: [*hex, *taylor-hood, *quadratic]}
  - <<: *study
    name: hex, taylor-hood, degree 2, bulk
    set: {<<: [*hex, *taylor-hood, *quadratic, *bulk]}
  - <<: *study
    name: hex, three-field, degree 1, incompressible
    set: {<<: [*hex, *three-field]}
  - <<: *study
    name: hex, three-field, degree 1, bulk
    set: {<<: [*hex, *three-field, *bulk]}
  - <<: *study
    name: hex, three-field, degree 2, incompressible
    set: {<<: [*hex, *three-field, *quadratic]}
  - <<: *study
    name: hex, three-field, degree 2, bulk
    set: {<<: [*hex, *three-field, *quadratic, *bulk]}
