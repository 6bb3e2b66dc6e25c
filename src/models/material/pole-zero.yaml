# The defaults are Chaste's. Each shear strain counts twice, and by its size, so that the sign of a
# direction does not matter.
kind: material
about: Nash and Hunter 2000, the sum of k E^2 / (a - E)^b over the strains in the fibre frame
parameters:
  kff: {default: 2, unit: kPa, sign: non-negative}
  aff: {default: 0.475, sign: positive}
  bff: {default: 1.5, sign: non-negative}
  kss: {default: 2, unit: kPa, sign: non-negative}
  ass: {default: 0.619, sign: positive}
  bss: {default: 1.5, sign: non-negative}
  knn: {default: 2, unit: kPa, sign: non-negative}
  ann: {default: 0.943, sign: positive}
  bnn: {default: 0.442, sign: non-negative}
  kfs: {default: 1, unit: kPa, sign: non-negative}
  afs: {default: 0.8, sign: positive}
  bfs: {default: 1.2, sign: non-negative}
  kfn: {default: 1, unit: kPa, sign: non-negative}
  afn: {default: 0.8, sign: positive}
  bfn: {default: 1.2, sign: non-negative}
  ksn: {default: 1, unit: kPa, sign: non-negative}
  asn: {default: 0.8, sign: positive}
  bsn: {default: 1.2, sign: non-negative}
define:
  Eff: (I4f - 1) / 2
  Ess: (I4s - 1) / 2
  Enn: (I4n - 1) / 2
  Efs: abs(I8fs) / 2
  Efn: abs(dot(F * f0, F * n0)) / 2
  Esn: abs(dot(F * s0, F * n0)) / 2
limit:
  holds: Eff < aff and Ess < ass and Enn < ann and Efs < afs and Efn < afn and Esn < asn
  complaint: a strain passes its pole
  advice: stretch the material less, or move the pole
energy: >-
  kff * Eff^2 / (aff - Eff)^bff + kss * Ess^2 / (ass - Ess)^bss + knn * Enn^2 / (ann - Enn)^bnn
  + 2 * kfs * Efs^2 / (afs - Efs)^bfs + 2 * kfn * Efn^2 / (afn - Efn)^bfn
  + 2 * ksn * Esn^2 / (asn - Esn)^bsn
