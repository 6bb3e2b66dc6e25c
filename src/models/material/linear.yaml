kind: material
about: Hooke's law for small strains and rotations, with Lame's constants
compressible: true
parameters:
  mu: {unit: kPa, sign: positive}
  lambda: {default: 0, unit: kPa}
define:
  strain: sym(F) - I
limit:
  holds: 3 * lambda + 2 * mu > 0
  complaint: the material does not resist a change of volume
  advice: give a lambda above -2 mu / 3
energy: mu * inner(strain, strain) + lambda / 2 * tr(strain)^2
