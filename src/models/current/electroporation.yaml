# The pore's conductance, (e^u - 1) / (E(-n u) e^u - E(n u)), is 0/0 at u = 0 and where n u = +-w0.
# It is even in u, and is written so that none of those divisions is left:
#   E(a) = (w0 e^(w0 + a) + a) / (w0 + a) = 1 + w0 exprel(w0 + a).
kind: current
about: DeBruin and Krassowska 1998, pores that open in a shock and slowly reseal
parameters:
  alpha: {default: 200 1/(cm^2*ms), unit: 1/(mm^2*ms), sign: non-negative}
  beta: {default: 6.25e-5, unit: 1/mV^2, sign: non-negative}
  q: 2.46
  N0: {default: 1.5e5 1/cm^2, unit: 1/mm^2, sign: positive}
  sigma: {default: 13 mS/cm, unit: mS/mm, sign: non-negative}
  thickness: {default: 5 nm, unit: mm, sign: positive}
  n: 0.15
  w0: {default: 5.25, sign: positive}
  capacitance: {default: 1 uF/cm^2, unit: uF/mm^2, sign: positive}
  leak_at_rest:
    default: true
    caution: >-
      pores that were never shocked leak about 1.6 uA/uF at rest, which raises the resting potential
      and slows a wave; set 'leak_at_rest' to false to let only the pores that a shock opens
      conduct, or to true to keep the published model
define:
  resting_pores: N0 * exp(q * beta * resting_phi^2)
  conducting: if(leak_at_rest, pores, max(pores - resting_pores, 0))
  u: max(abs(phi) / 26.7139, 1e-4) # the conductance changes by 1e-9 of itself below that
  entering: 1 + w0 * exprel(w0 - n * u)
  leaving: 1 + w0 * exprel(w0 + n * u)
  conductance: pi * sigma * thickness / 4 / (entering + (entering - leaving) / expm1(u))
  current: conductance * conducting * phi / capacitance
states:
  pores: # per mm^2
    initial: N0 * exp(q * beta * phi^2)
    rate: alpha * (exp(beta * phi^2) - pores / N0 * exp((1 - q) * beta * phi^2))
    typical: 1e4
