kind: material
about: Guccione et al. 1995, transversely isotropic, C/2 (exp(Q) - 1)
parameters:
  C: {unit: kPa, sign: positive}
  bf: {sign: non-negative}
  bt: {sign: non-negative}
  bfs: {sign: non-negative}
define:
  Eff: dot(f0, E * f0)
  shear: dot(E * f0, E * f0) - Eff^2 # Efs^2 + Efn^2
  across: inner(E, E) - Eff^2 - 2 * shear # Ess^2 + Enn^2 + 2 Esn^2
  Q: bf * Eff^2 + bt * across + 2 * bfs * shear
energy: C / 2 * (exp(Q) - 1)
