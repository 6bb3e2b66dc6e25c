kind: material
about: Holzapfel and Ogden 2009, orthotropic myocardium
parameters:
  a: {unit: kPa, sign: positive}
  b: {sign: positive}
  af: {default: 0, unit: kPa, sign: non-negative}
  bf: {default: 1, sign: positive}
  as: {default: 0, unit: kPa, sign: non-negative}
  bs: {default: 1, sign: positive}
  afs: {default: 0, unit: kPa, sign: non-negative}
  bfs: {default: 1, sign: positive}
define:
  fibre: if(tension_only, max(I4f - 1, 0), I4f - 1)
  sheet: if(tension_only, max(I4s - 1, 0), I4s - 1)
energy: >-
  a / (2 * b) * (exp(b * (I1 - 3)) - 1)
  + af / (2 * bf) * (exp(bf * fibre^2) - 1)
  + as / (2 * bs) * (exp(bs * sheet^2) - 1)
  + afs / (2 * bfs) * (exp(bfs * I8fs^2) - 1)
