# Currents are in uA/uF, and concentrations in mM. The defaults are the epicardial set.
kind: cell
about: ten Tusscher and Panfilov 2006, human ventricle, 19 variables
parameters:
  g_Na: {default: 14.838, unit: mS/uF, sign: non-negative}
  g_K1: {default: 5.405, unit: mS/uF, sign: non-negative}
  g_to: {default: 0.294, unit: mS/uF, sign: non-negative}
  g_Kr: {default: 0.153, unit: mS/uF, sign: non-negative}
  g_Ks: {default: 0.392, unit: mS/uF, sign: non-negative}
  g_pK: {default: 0.0146, unit: mS/uF, sign: non-negative}
  g_bNa: {default: 0.00029, unit: mS/uF, sign: non-negative}
  g_bCa: {default: 0.000592, unit: mS/uF, sign: non-negative}
  g_pCa: {default: 0.1238, unit: uA/uF, sign: non-negative}
  P_NaK: {default: 2.724, unit: uA/uF, sign: non-negative}
  k_NaCa: {default: 1000, unit: uA/uF, sign: non-negative}
  g_CaL: {default: 3.98e-5, sign: non-negative} # in the paper's own unit
  K_o: {default: 5.4, unit: mM, sign: positive}
  Na_o: {default: 140, unit: mM, sign: positive}
  Ca_o: {default: 2, unit: mM, sign: positive}
  V_up: {default: 0.006375, unit: mM/ms, sign: non-negative}
  V_rel: {default: 0.102, unit: 1/ms, sign: non-negative}
  V_leak: {default: 0.00036, unit: 1/ms, sign: non-negative}
  V_xfer: {default: 0.0038, unit: 1/ms, sign: non-negative}
  endocardial: 0 # 1 for the slower inactivation of I_to
  width: {default: 0.1, unit: mV, sign: positive} # of the switch in h and j at -40 mV
sets:
  epi: {}
  mid: {g_Ks: 0.098}
  endo: {g_to: 0.073, endocardial: 1}
define:
  faraday: 96485.3415
  thermal: 8314.472 * 310 / faraday # RT/F in mV
  u: phi / thermal
  E_Na: thermal * ln(Na_o / Na_i)
  E_K: thermal * ln(K_o / K_i)
  E_Ks: thermal * ln((K_o + 0.03 * Na_o) / (K_i + 0.03 * Na_i))
  E_Ca: thermal / 2 * ln(Ca_o / Ca_i)

  above: (1 + tanh((phi + 40) / width)) / 2
  low: min(phi, -40 + 20 * width) # where the lower branch ends, so that it cannot overflow
  rate_h_below: 0.057 * exp(-(low + 80) / 6.8) + 2.7 * exp(0.079 * low) + 3.1e5 * exp(0.3485 * low)
  rate_h_above: 0.77 / 0.13 / (1 + exp(-(phi + 10.66) / 11.1))
  rate_j_below: -(25428 * exp(0.2444 * low) + 6.948e-6 * exp(-0.04391 * low)) * (low + 37.78)
    / (1 + exp(0.311 * (low + 79.23)))
    + 0.02424 * exp(-0.01052 * low) / (1 + exp(-0.1378 * (low + 40.14)))
  rate_j_above: 0.6 * exp(0.057 * phi) / (1 + exp(-0.1 * (phi + 32)))
  m_inf: 1 / (1 + exp((-56.86 - phi) / 9.03))^2
  tau_m: (0.1 / (1 + exp((phi + 35) / 5)) + 0.1 / (1 + exp((phi - 50) / 200)))
    / (1 + exp((-60 - phi) / 5))
  h_inf: 1 / (1 + exp((phi + 71.55) / 7.43))^2
  tau_h: 1 / ((1 - above) * rate_h_below + above * rate_h_above)
  j_inf: h_inf
  tau_j: 1 / ((1 - above) * rate_j_below + above * rate_j_above)
  xr1_inf: 1 / (1 + exp((-26 - phi) / 7))
  tau_xr1: 2700 / (1 + exp((-45 - phi) / 10)) / (1 + exp((phi + 30) / 11.5))
  xr2_inf: 1 / (1 + exp((phi + 88) / 24))
  tau_xr2: 3.36 / (1 + exp((-60 - phi) / 20)) / (1 + exp((phi - 60) / 20))
  xs_inf: 1 / (1 + exp((-5 - phi) / 14))
  tau_xs: 1400 / sqrt(1 + exp((5 - phi) / 6)) / (1 + exp((phi - 35) / 15)) + 80
  d_inf: 1 / (1 + exp((-8 - phi) / 7.5))
  tau_d: (1.4 / (1 + exp((-35 - phi) / 13)) + 0.25) * 1.4 / (1 + exp((phi + 5) / 5))
    + 1 / (1 + exp((50 - phi) / 20))
  f_inf: 1 / (1 + exp((phi + 20) / 7))
  tau_f: 1102.5 * exp(-(phi + 27)^2 / 225) + 200 / (1 + exp((13 - phi) / 10))
    + 180 / (1 + exp((phi + 30) / 10)) + 20
  f2_inf: 0.67 / (1 + exp((phi + 35) / 7)) + 0.33
  tau_f2: 562 * exp(-(phi + 27)^2 / 240) + 31 / (1 + exp((25 - phi) / 10))
    + 80 / (1 + exp((phi + 30) / 10))
  fCass_inf: 0.6 / (1 + (Ca_ss / 0.05)^2) + 0.4
  tau_fCass: 80 / (1 + (Ca_ss / 0.05)^2) + 2
  r_inf: 1 / (1 + exp((20 - phi) / 6))
  tau_r: 9.5 * exp(-(phi + 40)^2 / 1800) + 0.8
  s_inf: 1 / (1 + exp((phi + if(endocardial, 28, 20)) / 5))
  tau_s: if(endocardial, 1000 * exp(-(phi + 67)^2 / 1000) + 8,
    85 * exp(-(phi + 45)^2 / 320) + 5 / (1 + exp((phi - 20) / 5)) + 3)

  drive_K: phi - E_K
  alpha_K1: 0.1 / (1 + exp(0.06 * (drive_K - 200)))
  beta_K1: (3 * exp(0.0002 * (drive_K + 100)) + exp(0.1 * (drive_K - 10)))
    / (1 + exp(-0.5 * drive_K))
  u_CaL: 2 * (phi - 15) / thermal
  I_Na: g_Na * m^3 * h * j * (phi - E_Na)
  I_K1: g_K1 * sqrt(K_o / 5.4) * alpha_K1 / (alpha_K1 + beta_K1) * drive_K
  I_to: g_to * r * s * drive_K
  I_Kr: g_Kr * sqrt(K_o / 5.4) * xr1 * xr2 * drive_K
  I_Ks: g_Ks * xs^2 * (phi - E_Ks)
  I_pK: g_pK * drive_K / (1 + exp((25 - phi) / 5.98))
  I_CaL: g_CaL * d * f * f2 * fCass * 2 * faraday * (0.25 * Ca_ss * exp(u_CaL) - Ca_o) / exprel(u_CaL)
  I_NaK: P_NaK * K_o / (K_o + 1) * Na_i / (Na_i + 40)
    / (1 + 0.1245 * exp(-0.1 * u) + 0.0353 * exp(-u))
  I_NaCa: k_NaCa * (exp(0.35 * u) * Na_i^3 * Ca_o - 2.5 * exp(-0.65 * u) * Na_o^3 * Ca_i)
    / ((87.5^3 + Na_o^3) * (1.38 + Ca_o) * (1 + 0.1 * exp(-0.65 * u)))
  I_pCa: g_pCa * Ca_i / (Ca_i + 0.0005)
  I_bNa: g_bNa * (phi - E_Na)
  I_bCa: g_bCa * (phi - E_Ca)
  I_potassium: I_K1 + I_to + I_Kr + I_Ks + I_pK

  # The volumes of the cytoplasm, the reticulum and the subspace, and mM/ms in the first per uA/uF.
  V_c: 0.016404
  V_sr: 0.001094
  V_ss: 0.00005468
  influx: -0.185 / (V_c * faraday)
  k_sr: 2.5 - 1.5 / (1 + (1.5 / Ca_sr)^2)
  opening: 0.15 / k_sr * Ca_ss^2
  J_rel: V_rel * ready * opening / (0.06 + opening) * (Ca_sr - Ca_ss)
  J_up: V_up * Ca_i^2 / (Ca_i^2 + 0.00025^2)
  J_leak: V_leak * (Ca_sr - Ca_i)
  J_xfer: V_xfer * (Ca_ss - Ca_i)
  calcium: Ca_i
states:
  phi:
    initial: -85.23
    rate: stimulus - (I_Na + I_potassium + I_CaL + I_NaK + I_NaCa + I_pCa + I_bNa + I_bCa)
  m: {initial: 0.00172, rate: (m_inf - m) / tau_m}
  h: {initial: 0.7444, rate: (h_inf - h) / tau_h}
  j: {initial: 0.7045, rate: (j_inf - j) / tau_j}
  xr1: {initial: 0.00621, rate: (xr1_inf - xr1) / tau_xr1}
  xr2: {initial: 0.4712, rate: (xr2_inf - xr2) / tau_xr2}
  xs: {initial: 0.0095, rate: (xs_inf - xs) / tau_xs}
  d: {initial: 3.373e-05, rate: (d_inf - d) / tau_d}
  f: {initial: 0.7888, rate: (f_inf - f) / tau_f}
  f2: {initial: 0.9755, rate: (f2_inf - f2) / tau_f2}
  fCass: {initial: 0.9953, rate: (fCass_inf - fCass) / tau_fCass}
  r: {initial: 2.42e-08, rate: (r_inf - r) / tau_r}
  s: {initial: 0.999998, rate: (s_inf - s) / tau_s}
  ready:
    initial: 0.9073
    rate: 0.005 * (1 - ready) - 0.045 * k_sr * Ca_ss * ready
  Ca_i:
    initial: 0.000126
    rate: ((J_leak - J_up) * V_sr / V_c + J_xfer + influx / 2 * (I_bCa + I_pCa - 2 * I_NaCa))
      / (1 + 0.2 * 0.001 / (Ca_i + 0.001)^2)
    typical: 1e-4
  Ca_sr:
    initial: 3.64
    rate: (J_up - J_rel - J_leak) / (1 + 10 * 0.3 / (Ca_sr + 0.3)^2)
  Ca_ss:
    initial: 0.00036
    rate: ((influx / 2 * I_CaL - J_xfer) * V_c + J_rel * V_sr) / V_ss
      / (1 + 0.4 * 0.00025 / (Ca_ss + 0.00025)^2)
    typical: 1e-3
  Na_i:
    initial: 8.604
    rate: influx * (I_Na + I_bNa + 3 * I_NaK + 3 * I_NaCa)
  K_i:
    initial: 136.89
    rate: influx * (I_potassium - 2 * I_NaK - stimulus)
