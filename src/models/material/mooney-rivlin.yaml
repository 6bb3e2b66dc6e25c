kind: material
about: c1 (I1 - 3) + c2 (I2 - 3)
parameters:
  c1: {unit: kPa}
  c2: {unit: kPa}
energy: c1 * (I1 - 3) + c2 * (I2 - 3)
