# `troponin` is the bound share of the paper's 0.07 mM. The constants are Chaste's.
kind: tension
about: Niederer, Hunter and Smith 2006, rat, in calcium, stretch and stretch rate
measure: cauchy
parameters:
  calcium: {unit: mM, offered: true}
  T_ref: {default: 56.2, unit: kPa, sign: positive}
  Ca50_ref: {default: 1.05 uM, unit: mM, sign: positive}
  beta0: 4.9
  beta1: -4
  k_on: {default: 100, unit: 1/(mM*ms), sign: positive}
  k_off: {default: 0.2, unit: 1/ms, sign: positive}
  gamma: {default: 2, sign: positive}
  a_0: {default: 0.008, unit: 1/ms, sign: positive}
  a_r1: {default: 0.002, unit: 1/ms, sign: non-negative}
  a_r2: {default: 0.0017, unit: 1/ms, sign: non-negative}
  K_z: {default: 0.15, sign: positive}
  z_p: {default: 0.85, sign: positive}
  n: {default: 3, sign: positive}
  n_r: {default: 3, sign: positive}
  a: 0.35
  A1: -29
  A2: 138
  A3: 129
  alpha1: {default: 0.03, unit: 1/ms, sign: positive}
  alpha2: {default: 0.13, unit: 1/ms, sign: positive}
  alpha3: {default: 0.625, unit: 1/ms, sign: positive}
limit:
  holds: calcium < 0.1 and Ca50 > 0
  complaint: the calcium is above 0.1 mM, or the fibre is too long for the model
  advice: give the calcium in mM, and keep the stretch below 1 - 1 / beta1
define:
  Ca50: Ca50_ref * (1 + beta1 * (stretch - 1))
  overlap: 1 + beta0 * (stretch - 1)
  troponin50: Ca50 / (Ca50 + k_off / k_on * (1 - overlap / (2 * gamma)))
  D: z_p^n_r + K_z^n_r
  K1: a_r2 * n_r * z_p^(n_r - 1) * K_z^n_r / D^2
  K2: a_r2 * z_p^n_r / D * (1 - n_r * K_z^n_r / D)
  rho: troponin50^n
  most_sites: (a_0 - K2 * rho) / (a_0 + (a_r1 + K1) * rho)
  isometric: T_ref * overlap * actin_sites / most_sites
  Q: memory1 + memory2 + memory3
  tension: isometric * if(Q > 0, (1 + (2 + a) * Q) / (1 + Q), (1 + a * Q) / (1 - Q))
  relaxing: max(actin_sites, 0)^n_r
states:
  troponin:
    rate: k_on * calcium * (1 - troponin) - k_off * (1 - tension / (gamma * T_ref)) * troponin
    typical: 0.1
  actin_sites:
    rate: >-
      a_0 * (max(troponin, 0) / troponin50)^n * (1 - actin_sites) - a_r1 * actin_sites
      - a_r2 * relaxing / (relaxing + K_z^n_r)
    typical: 0.1
  memory1:
    rate: A1 * rate(stretch) - alpha1 * memory1
  memory2:
    rate: A2 * rate(stretch) - alpha2 * memory2
  memory3:
    rate: A3 * rate(stretch) - alpha3 * memory3
