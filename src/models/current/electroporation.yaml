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
define:
  u: max(abs(phi) / 26.7139, 1e-4) # the conductance changes by 1e-9 of itself below that
  entering: 1 + w0 * exprel(w0 - n * u)
  leaving: 1 + w0 * exprel(w0 + n * u)
  conductance: pi * sigma * thickness / 4 / (entering + (entering - leaving) / expm1(u))
  current: conductance * pores * phi / capacitance
states:
  pores: # per mm^2
    initial: N0 * exp(q * beta * phi^2)
    rate: alpha * (exp(beta * phi^2) - pores / N0 * exp((1 - q) * beta * phi^2))
    typical: 1e4
