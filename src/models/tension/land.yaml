# The defaults are for intact human cells. The passive element of the paper is left to the material.
kind: tension
about: Land et al. 2017, human, in calcium, stretch and stretch rate
measure: nominal
parameters:
  calcium: {unit: mM, offered: true}
  T_ref: {default: 120, unit: kPa}
  Ca50_ref: {default: 0.805 uM, unit: mM, sign: positive}
  beta0: 2.3
  beta1: {default: -2.4 uM, unit: mM}
  k_TRPN: {default: 0.1, unit: 1/ms, sign: positive}
  n_TRPN: {default: 2, sign: positive}
  TRPN50: {default: 0.35, sign: positive}
  n_Tm: {default: 5, sign: positive}
  k_u: {default: 1, unit: 1/ms, sign: positive}
  k_uw: {default: 0.182, unit: 1/ms, sign: positive}
  k_ws: {default: 0.012, unit: 1/ms, sign: positive}
  r_w: {default: 0.5, sign: positive}
  r_s: {default: 0.25, sign: positive}
  gamma_w: {default: 0.615, unit: 1/ms, sign: non-negative}
  gamma_s: {default: 0.0085, unit: 1/ms, sign: non-negative}
  phi: {default: 2.23, sign: positive}
  A_eff: 25
limit:
  holds: calcium < 0.1
  complaint: the calcium is above 0.1 mM
  advice: give it in mM, so that 1 uM is 0.001
define:
  k_wu: k_uw * (1 / r_w - 1) - k_ws
  k_su: k_ws * r_w * (1 / r_s - 1)
  k_b: k_u * TRPN50^n_Tm / ((1 - r_s) * (1 - r_w))
  A: A_eff * r_s / ((1 - r_s) * r_w + r_s)
  capped: min(stretch, 1.2)
  overlap: max(0, 1 + beta0 * (capped + min(capped, 0.87) - 1.87))
  Ca50: Ca50_ref + beta1 * (capped - 1)
  unbound: 1 - blocked - weak - strong
  opening: max(troponin, 1e-12)^(n_Tm / 2)
  tension: overlap * T_ref / r_s * (strong * (1 + strong_distortion) + weak * weak_distortion)
states:
  troponin:
    rate: k_TRPN * ((max(calcium, 0) / Ca50)^n_TRPN * (1 - troponin) - troponin)
    typical: 0.1
  blocked:
    initial: 1
    rate: k_b / max(opening, 0.01) * unbound - k_u * opening * blocked
    typical: 0.1
  weak:
    rate: k_uw * unbound - (k_wu + k_ws + gamma_w * abs(weak_distortion)) * weak
    typical: 0.05
  strong:
    rate: k_ws * weak - (k_su + gamma_s * max(0, strong_distortion, -strong_distortion - 1)) * strong
    typical: 0.02
  weak_distortion:
    rate: A * rate(stretch) - phi * k_uw * (1 - r_w) / r_w * weak_distortion
  strong_distortion:
    rate: A * rate(stretch) - phi * k_ws * (1 - r_s) * r_w / r_s * strong_distortion
