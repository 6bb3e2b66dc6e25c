# Currents are in uA/uF, and calcium in mM.
kind: cell
about: Beeler and Reuter 1977, mammalian ventricle, eight variables
parameters:
  g_Na: {default: 4, unit: mS/uF, sign: non-negative}
  g_NaC: {default: 0.003, unit: mS/uF, sign: non-negative}
  E_Na: {default: 50, unit: mV}
  g_s: {default: 0.09, unit: mS/uF, sign: non-negative}
  g_x1: {default: 0.8, unit: uA/uF, sign: non-negative}
  g_K1: {default: 0.35, unit: uA/uF, sign: non-negative}
  speed: {default: 1, sign: positive} # of the gates d and f; more shortens the action potential
define:
  alpha_m: 10 / exprel(-0.1 * (phi + 47))
  beta_m: 40 * exp(-0.056 * (phi + 72))
  alpha_h: 0.126 * exp(-0.25 * (phi + 77))
  beta_h: 1.7 / (1 + exp(-0.082 * (phi + 22.5)))
  alpha_j: 0.055 * exp(-0.25 * (phi + 78)) / (1 + exp(-0.2 * (phi + 78)))
  beta_j: 0.3 / (1 + exp(-0.1 * (phi + 32)))
  alpha_x1: 0.0005 * exp(0.083 * (phi + 50)) / (1 + exp(0.057 * (phi + 50)))
  alpha_d: speed * 0.095 * exp(-0.01 * (phi - 5)) / (1 + exp(-0.072 * (phi - 5)))
  beta_d: speed * 0.07 * exp(-0.017 * (phi + 44)) / (1 + exp(0.05 * (phi + 44)))
  alpha_f: speed * 0.012 * exp(-0.008 * (phi + 28)) / (1 + exp(0.15 * (phi + 28)))
  beta_f: speed * 0.0065 * exp(-0.02 * (phi + 30)) / (1 + exp(-0.2 * (phi + 30)))
  beta_x1: 0.0013 * exp(-0.06 * (phi + 20)) / (1 + exp(-0.04 * (phi + 20)))
  I_s: g_s * d * f * (phi + 82.3 + 13.0287 * ln(Ca_i / 1000))
  I_x1: g_x1 * x1 * (exp(0.04 * (phi + 77)) - 1) / exp(0.04 * (phi + 35))
  I_K1: g_K1 * (4 * (exp(0.04 * (phi + 85)) - 1) / (exp(0.08 * (phi + 53)) + exp(0.04 * (phi + 53)))
    + 5 / exprel(-0.04 * (phi + 23)))
  calcium: Ca_i
  I_Na: (g_Na * m^3 * h * j + g_NaC) * (phi - E_Na)
states:
  phi:
    initial: -84.624
    rate: -(I_Na + I_s + I_x1 + I_K1)
  Ca_i:
    initial: 1e-4
    rate: -1e-4 * I_s + 0.07 * (1e-4 - Ca_i)
    typical: 1e-4
  m:
    initial: 0.011
    rate: alpha_m * (1 - m) - beta_m * m
  h:
    initial: 0.988
    rate: alpha_h * (1 - h) - beta_h * h
  j:
    initial: 0.975
    rate: alpha_j * (1 - j) - beta_j * j
  d:
    initial: 0.003
    rate: alpha_d * (1 - d) - beta_d * d
  f:
    initial: 0.994
    rate: alpha_f * (1 - f) - beta_f * f
  x1:
    initial: 0.0001
    rate: alpha_x1 * (1 - x1) - beta_x1 * x1
