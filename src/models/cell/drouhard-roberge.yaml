# Currents are in uA/uF, and calcium in mM. Beyond the physiological range each rate that would
# grow exponentially goes over, without a jump, to a bounded or linear one.
kind: cell
about: Beeler-Reuter with Drouhard and Roberge's sodium current, extended for shocks
parameters:
  g_Na: {default: 15, unit: mS/uF, sign: non-negative}
  E_Na: {default: 40, unit: mV}
  g_s: {default: 0.09, unit: mS/uF, sign: non-negative}
  g_x1: {default: 0.8, unit: uA/uF, sign: non-negative}
  g_K1: {default: 0.35, unit: uA/uF, sign: non-negative}
  speed: {default: 1, sign: positive} # of the gates d and f; more shortens the action potential
  width: {default: 1, unit: mV, sign: positive} # of the switch that holds the calcium
define:
  alpha_m: if(phi <= 100, 0.9 / 0.22 / exprel(-0.22 * (phi + 42.65)),
    890.94379 / (5.93962526 + exp(-0.0486479163 * (phi - 100))))
  beta_m: if(phi > -85, 1.437 * exp(-0.085 * (phi + 39.75)),
    100 / (1 + 0.48640816 * exp(0.2597503577 * (phi + 85))))
  alpha_h: if(phi > -90, 0.1 * exp(-0.193 * (phi + 79.65)), 0.737097507 - 0.1422598189 * (phi + 90))
  beta_h: 1.7 / (1 + exp(-0.095 * (phi + 20.5)))
  alpha_x1: if(phi <= 400, 0.0005 * exp(0.083 * (phi + 50)) / (1 + exp(0.057 * (phi + 50))),
    151.7994692 / (1.517994692 + exp(-0.06546786198 * (phi - 400))))
  alpha_d: speed * 0.095 * exp(-0.01 * (phi - 5)) / (1 + exp(-0.072 * (phi - 5)))
  beta_d: speed * 0.07 * exp(-0.017 * (phi + 44)) / (1 + exp(0.05 * (phi + 44)))
  alpha_f: speed * 0.012 * exp(-0.008 * (phi + 28)) / (1 + exp(0.15 * (phi + 28)))
  beta_f: speed * 0.0065 * exp(-0.02 * (phi + 30)) / (1 + exp(-0.2 * (phi + 30)))
  beta_x1: 0.0013 * exp(-0.06 * (phi + 20)) / (1 + exp(-0.04 * (phi + 20)))
  # Near 200 mV calcium falls to 4e-7 mM, within a step's error of 0. Below 1e-7 its logarithm
  # goes on as a straight line, so that such an error is corrected and does not end the run.
  ln_calcium: ln(max(Ca_i, 1e-7) / 1000) + min(Ca_i / 1e-7 - 1, 0)
  I_s: g_s * d * f * (phi + 82.3 + 13.0287 * ln_calcium)
  I_x1: g_x1 * x1 * (exp(0.04 * (phi + 77)) - 1) / exp(0.04 * (phi + 35))
  I_K1: g_K1 * (4 * (exp(0.04 * (phi + 85)) - 1) / (exp(0.08 * (phi + 53)) + exp(0.04 * (phi + 53)))
    + 5 / exprel(-0.04 * (phi + 23)))
  calcium: Ca_i
  I_Na: g_Na * m^3 * h * (phi - E_Na)
  free: (1 - tanh((phi - 200) / width)) / 2
states:
  phi:
    initial: -86.926861
    rate: -(I_Na + I_s + I_x1 + I_K1)
  Ca_i:
    initial: 3e-4
    rate: free * (-1e-4 * I_s + 0.07 * (1e-4 - Ca_i))
    typical: 1e-4
  m:
    initial: alpha_m / (alpha_m + beta_m)
    rate: alpha_m * (1 - m) - beta_m * m
  h:
    initial: alpha_h / (alpha_h + beta_h)
    rate: alpha_h * (1 - h) - beta_h * h
  d:
    initial: alpha_d / (alpha_d + beta_d)
    rate: alpha_d * (1 - d) - beta_d * d
  f:
    initial: alpha_f / (alpha_f + beta_f)
    rate: alpha_f * (1 - f) - beta_f * f
  x1:
    initial: alpha_x1 / (alpha_x1 + beta_x1)
    rate: alpha_x1 * (1 - x1) - beta_x1 * x1
