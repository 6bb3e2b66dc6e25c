kind: material
about: mu/2 (I1 - 3)
parameters:
  mu: {unit: kPa, sign: positive}
energy: mu / 2 * (I1 - 3)
