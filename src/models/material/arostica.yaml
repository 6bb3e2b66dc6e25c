# The defaults are those of the benchmark, which adds `bulk: 1 MPa` and `volumetric: ciarlet`.
kind: material
about: Holzapfel-Ogden as in Arostica et al. 2025, with only I1 isochoric and a smooth switch
parameters:
  a: {default: 59 Pa, unit: kPa, sign: positive}
  b: {default: 8.023, sign: positive}
  af: {default: 18472 Pa, unit: kPa, sign: non-negative}
  bf: {default: 16.026, sign: positive}
  as: {default: 2481 Pa, unit: kPa, sign: non-negative}
  bs: {default: 11.12, sign: positive}
  afs: {default: 216 Pa, unit: kPa, sign: non-negative}
  bfs: {default: 11.436, sign: positive}
  steepness: {default: 100, sign: positive}
energy: >-
  a / (2 * b) * (exp(b * (J^(-2/3) * I1 - 3)) - 1)
  + af / (2 * bf) * (exp(bf * (I4f - 1)^2) - 1) / (1 + exp(-steepness * (I4f - 1)))
  + as / (2 * bs) * (exp(bs * (I4s - 1)^2) - 1) / (1 + exp(-steepness * (I4s - 1)))
  + afs / (2 * bfs) * (exp(bfs * I8fs^2) - 1)
