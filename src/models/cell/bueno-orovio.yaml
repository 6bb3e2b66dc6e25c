# The defaults are the epicardial set. Each step of the paper, at a threshold of u, is a tanh.
kind: cell
about: Bueno-Orovio, Cherry and Fenton 2008, human ventricle, four variables
parameters:
  u_o: 0
  u_u: 1.55
  theta_v: 0.3
  theta_w: 0.13
  theta_vm: 0.006
  theta_o: 0.006
  tau_v1m: {default: 60, unit: ms, sign: positive}
  tau_v2m: {default: 1150, unit: ms, sign: positive}
  tau_vp: {default: 1.4506, unit: ms, sign: positive}
  tau_w1m: {default: 60, unit: ms, sign: positive}
  tau_w2m: {default: 15, unit: ms, sign: positive}
  k_wm: 65
  u_wm: 0.03
  tau_wp: {default: 200, unit: ms, sign: positive}
  tau_fi: {default: 0.11, unit: ms, sign: positive}
  tau_o1: {default: 400, unit: ms, sign: positive}
  tau_o2: {default: 6, unit: ms, sign: positive}
  tau_so1: {default: 30.0181, unit: ms, sign: positive}
  tau_so2: {default: 0.9957, unit: ms, sign: positive}
  k_so: 2.0458
  u_so: 0.65
  tau_s1: {default: 2.7342, unit: ms, sign: positive}
  tau_s2: {default: 16, unit: ms, sign: positive}
  k_s: 2.0994
  u_s: 0.9087
  tau_si: {default: 1.8875, unit: ms, sign: positive}
  tau_winf: {default: 0.07, sign: positive}
  w_infstar: 0.94
  width: {default: 0.02, unit: mV, sign: positive} # of the switches
sets:
  epi: {}
  endo: {u_u: 1.56, theta_vm: 0.2, tau_v1m: 75, tau_v2m: 10, tau_w1m: 6, tau_w2m: 140, k_wm: 200,
         u_wm: 0.016, tau_wp: 280, tau_fi: 0.1, tau_o1: 470, tau_so1: 40, tau_so2: 1.2, k_so: 2,
         tau_s2: 2, tau_si: 2.9013, tau_winf: 0.0273, w_infstar: 0.78}
  mid: {u_u: 1.61, theta_vm: 0.1, theta_o: 0.005, tau_v1m: 80, tau_v2m: 1.4506, tau_w1m: 70,
        tau_w2m: 8, k_wm: 200, u_wm: 0.016, tau_wp: 280, tau_fi: 0.078, tau_o1: 410, tau_o2: 7,
        tau_so1: 91, tau_so2: 0.8, k_so: 2.1, u_so: 0.6, tau_s2: 4, tau_si: 3.3849,
        tau_winf: 0.01, w_infstar: 0.5}
  tnnp: {u_u: 1.58, theta_w: 0.015, theta_vm: 0.015, tau_w1m: 70, tau_w2m: 20, tau_wp: 280,
         tau_o1: 6, tau_so1: 43, tau_so2: 0.2, k_so: 2, tau_s2: 3, tau_si: 2.8723}
  pb: {u_u: 1.45, theta_v: 0.35, theta_vm: 0.175, tau_v1m: 10, tau_w1m: 140, tau_w2m: 6.25,
       u_wm: 0.015, tau_wp: 326, tau_fi: 0.105, tau_winf: 0.175, w_infstar: 0.9}
define:
  u: (phi + 84) / 85.7
  above_v: (1 + tanh((u - theta_v) * 85.7 / width)) / 2
  above_w: (1 + tanh((u - theta_w) * 85.7 / width)) / 2
  above_vm: (1 + tanh((u - theta_vm) * 85.7 / width)) / 2
  above_o: (1 + tanh((u - theta_o) * 85.7 / width)) / 2
  tau_wm: tau_w1m + (tau_w2m - tau_w1m) * (1 + tanh(k_wm * (u - u_wm))) / 2
  tau_so: tau_so1 + (tau_so2 - tau_so1) * (1 + tanh(k_so * (u - u_so))) / 2
  w_inf: (1 - above_o) * (1 - u / tau_winf) + above_o * w_infstar
  v_recovery: (1 - above_vm) * (1 - v) / tau_v1m - above_vm * v / tau_v2m
  J_fi: -above_v * v * (u - theta_v) * (u_u - u) / tau_fi
  J_so: (1 - above_w) * (u - u_o) * ((1 - above_o) / tau_o1 + above_o / tau_o2) + above_w / tau_so
  J_si: -above_w * w * s / tau_si
states:
  phi:
    initial: -84
    rate: -85.7 * (J_fi + J_so + J_si)
  v:
    initial: 1
    rate: (1 - above_v) * v_recovery - above_v * v / tau_vp
  w:
    initial: 1
    rate: (1 - above_w) * (w_inf - w) / tau_wm - above_w * w / tau_wp
  s:
    rate: ((1 + tanh(k_s * (u - u_s))) / 2 - s) * ((1 - above_w) / tau_s1 + above_w / tau_s2)
