# Cook's membrane, as in Propp et al. 2020, 4.3, but of an incompressible neo-Hookean solid and
# with a shear force of 100 in all.
mesh: {file: ../../meshes/cook.msh, refine: 3}
mechanics:
  material: {model: neo-hooke, mu: 80.194}
  boundary:
    - {at: clamped, displacement: [0, 0]}
    - {at: loaded, traction: [0, 100 / 16]}
output:
  probes: {corner: [48, 60]}
expect:
  - name: taylor-hood
    source: the reference for the entries below
    checks:
      - {value: corner.displacement_y, keep: deflection}
  - name: taylor-hood, one level coarser
    set: {mesh.refine: 2}
    source: taylor-hood
    checks: &agree
      - {value: corner.displacement_y, reference: deflection, within: 1%}
  - name: three-field, quadratic
    set: {mechanics.formulation: three-field, mechanics.degree: 2}
    source: taylor-hood
    checks: *agree
  - name: three-field, linear
    set: {mechanics.formulation: three-field, mechanics.degree: 1, mesh.refine: 4}
    source: taylor-hood
    checks: *agree
