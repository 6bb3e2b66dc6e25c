# Vessels are arterial or venous, then systemic or pulmonary; each starts at p and Q. The defaults and
# the set `baseline` are from the first author's code, FrancescoRegazzoni/cardioemulator, whose valves
# have the width 1/(100 pi) mmHg. `refit` is from ComputationalPhysiology/circulation. At the period
# of 0.8 s its atria start with its ventricles, so it has no atrial kick.
# A chamber that is no cavity has the elastance EB + EA e(t) above the volume V0, and starts at V.
# e rises from 0 to 1 for TC after tC, and falls for TR (Regazzoni et al. 2022).
kind: circulation
about: the closed loop of Regazzoni et al. 2022, with four chambers and inertia
period: 0.8 s
parameters:
  R_min: {default: 0.0075 mmHg*s/mL, unit: mmHg*s/mL, sign: positive}
  R_max: {default: 75006.2 mmHg*s/mL, unit: mmHg*s/mL, sign: positive}
  valve_width: {default: 0 mmHg, unit: mmHg, sign: non-negative} # 0 for sharp valves
  R_as: {default: 0.8 mmHg*s/mL, unit: mmHg*s/mL, sign: positive}
  C_as: {default: 1.2 mL/mmHg, unit: mL/mmHg, sign: positive}
  L_as: {default: 0.005 mmHg*s^2/mL, unit: mmHg*s^2/mL, sign: non-negative}
  p_as: {default: 80 mmHg, unit: mmHg}
  Q_as: {default: 0 mL/s, unit: mL/s}
  R_vs: {default: 0.26 mmHg*s/mL, unit: mmHg*s/mL, sign: positive}
  C_vs: {default: 60 mL/mmHg, unit: mL/mmHg, sign: positive}
  L_vs: {default: 0.0005 mmHg*s^2/mL, unit: mmHg*s^2/mL, sign: non-negative}
  p_vs: {default: 30 mmHg, unit: mmHg}
  Q_vs: {default: 0 mL/s, unit: mL/s}
  R_ap: {default: 0.1625 mmHg*s/mL, unit: mmHg*s/mL, sign: positive}
  C_ap: {default: 10 mL/mmHg, unit: mL/mmHg, sign: positive}
  L_ap: {default: 0.0005 mmHg*s^2/mL, unit: mmHg*s^2/mL, sign: non-negative}
  p_ap: {default: 35 mmHg, unit: mmHg}
  Q_ap: {default: 0 mL/s, unit: mL/s}
  R_vp: {default: 0.1625 mmHg*s/mL, unit: mmHg*s/mL, sign: positive}
  C_vp: {default: 16 mL/mmHg, unit: mL/mmHg, sign: positive}
  L_vp: {default: 0.0005 mmHg*s^2/mL, unit: mmHg*s^2/mL, sign: non-negative}
  p_vp: {default: 24 mmHg, unit: mmHg}
  Q_vp: {default: 0 mL/s, unit: mL/s}
  EA_la: {default: 0.07 mmHg/mL, unit: mmHg/mL, sign: non-negative}
  EB_la: {default: 0.09 mmHg/mL, unit: mmHg/mL, sign: positive}
  V0_la: {default: 4 mL, unit: mL}
  V_la: {default: 65 mL, unit: mL, sign: positive}
  EA_lv: {default: 2.75 mmHg/mL, unit: mmHg/mL, sign: non-negative}
  EB_lv: {default: 0.08 mmHg/mL, unit: mmHg/mL, sign: positive}
  V0_lv: {default: 5 mL, unit: mL}
  V_lv: {default: 120 mL, unit: mL, sign: positive}
  EA_ra: {default: 0.06 mmHg/mL, unit: mmHg/mL, sign: non-negative}
  EB_ra: {default: 0.07 mmHg/mL, unit: mmHg/mL, sign: positive}
  V0_ra: {default: 4 mL, unit: mL}
  V_ra: {default: 65 mL, unit: mL, sign: positive}
  EA_rv: {default: 0.55 mmHg/mL, unit: mmHg/mL, sign: non-negative}
  EB_rv: {default: 0.05 mmHg/mL, unit: mmHg/mL, sign: positive}
  V0_rv: {default: 10 mL, unit: mL}
  V_rv: {default: 145 mL, unit: mL, sign: positive}
  tC_a: {default: 0.8 * period, unit: ms}
  TC_a: {default: 0.17 * period, unit: ms, sign: positive}
  TR_a: {default: 0.17 * period, unit: ms, sign: positive}
  tC_v: {default: 0, unit: ms}
  TC_v: {default: 0.34 * period, unit: ms, sign: positive}
  TR_v: {default: 0.17 * period, unit: ms, sign: positive}
sets:
  baseline:
    EB_la: 0.18 mmHg/mL
    EA_lv: 3.35 mmHg/mL
    EB_lv: 0.2 mmHg/mL
    V0_lv: 42 mL
    V0_rv: 16 mL
    V_la: 80 mL
    V_lv: 110 mL
    V_ra: 80 mL
    V_rv: 110 mL
    tC_a: 0.9 * period
    TC_a: 0.17 * period
    TR_a: 0.17 * period
    tC_v: 0.1 * period
    TC_v: 0.25 * period
    TR_v: 0.4 * period
    R_as: 0.84 mmHg*s/mL
    R_vs: 0.32 mmHg*s/mL
    R_ap: 0.032 mmHg*s/mL
    R_vp: 0.035 mmHg*s/mL
    p_as: 70 mmHg
    p_vs: 40 mmHg
    p_ap: 25 mmHg
    p_vp: 20 mmHg
  refit:
    EB_la: 0.18 mmHg/mL
    EA_lv: 4.482 mmHg/mL
    EB_lv: 0.17 mmHg/mL
    V0_lv: 42 mL
    EA_rv: 0.2 mmHg/mL
    EB_rv: 0.029 mmHg/mL
    V0_rv: 16 mL
    V_la: 87.183 mL
    V_lv: 118.52 mL
    V_ra: 86.833 mL
    V_rv: 166.177 mL
    tC_a: 0.9 s
    TC_a: 0.17 s
    TR_a: 0.17 s
    tC_v: 0.1 s
    TC_v: 0.25 s
    TR_v: 0.4 s
    R_as: 0.733 mmHg*s/mL
    R_vs: 0.32 mmHg*s/mL
    R_ap: 0.046 mmHg*s/mL
    R_vp: 0.0015 mmHg*s/mL
    C_as: 1.372 mL/mmHg
    C_vs: 11.363 mL/mmHg
    C_ap: 20 mL/mmHg
    C_vp: 16 mL/mmHg
    p_as: 87.675 mmHg
    p_vs: 35.898 mmHg
    p_ap: 19.545 mmHg
    p_vp: 15.004 mmHg
    Q_as: 71.104 mL/s
    Q_vs: 94.039 mL/s
    Q_ap: 94.084 mL/s
    Q_vp: 473.279 mL/s
chambers:
  la:
    initial: V_la
    pressure: (EB_la + EA_la * atria) * (la.volume - V0_la)
  lv:
    initial: V_lv
    pressure: (EB_lv + EA_lv * ventricles) * (lv.volume - V0_lv)
  ra:
    initial: V_ra
    pressure: (EB_ra + EA_ra * atria) * (ra.volume - V0_ra)
  rv:
    initial: V_rv
    pressure: (EB_rv + EA_rv * ventricles) * (rv.volume - V0_rv)
unknowns:
  aorta.pressure: p_as
  aorta.flow: {initial: Q_as, typical: 100 mL/s}
  veins.pressure: p_vs
  veins.flow: {initial: Q_vs, typical: 100 mL/s}
  pulmonary_artery.pressure: p_ap
  pulmonary_artery.flow: {initial: Q_ap, typical: 100 mL/s}
  pulmonary_veins.pressure: p_vp
  pulmonary_veins.flow: {initial: Q_vp, typical: 100 mL/s}
define:
  since_a: mod(t - tC_a, period)
  atria: >-
    (cos(pi * min(max(since_a - TC_a, 0) / TR_a, 1)) - cos(pi * min(since_a / TC_a, 1))) / 2
  since_v: mod(t - tC_v, period)
  ventricles: >-
    (cos(pi * min(max(since_v - TC_v, 0) / TR_v, 1)) - cos(pi * min(since_v / TC_v, 1))) / 2
  mitral.drop: la.pressure - lv.pressure
  mitral.flow: >-
    mitral.drop / if(valve_width > 0,
    R_min * (R_max / R_min)^(1/2 - atan(mitral.drop / valve_width) / pi),
    if(mitral.drop > 0, R_min, R_max))
  aortic.drop: lv.pressure - aorta.pressure
  aortic.flow: >-
    aortic.drop / if(valve_width > 0,
    R_min * (R_max / R_min)^(1/2 - atan(aortic.drop / valve_width) / pi),
    if(aortic.drop > 0, R_min, R_max))
  tricuspid.drop: ra.pressure - rv.pressure
  tricuspid.flow: >-
    tricuspid.drop / if(valve_width > 0,
    R_min * (R_max / R_min)^(1/2 - atan(tricuspid.drop / valve_width) / pi),
    if(tricuspid.drop > 0, R_min, R_max))
  pulmonary.drop: rv.pressure - pulmonary_artery.pressure
  pulmonary.flow: >-
    pulmonary.drop / if(valve_width > 0,
    R_min * (R_max / R_min)^(1/2 - atan(pulmonary.drop / valve_width) / pi),
    if(pulmonary.drop > 0, R_min, R_max))
  blood_volume: >-
    la.volume + lv.volume + ra.volume + rv.volume + C_as * aorta.pressure + C_vs * veins.pressure
    + C_ap * pulmonary_artery.pressure + C_vp * pulmonary_veins.pressure
equations:
  - rate(la.volume) = pulmonary_veins.flow - mitral.flow
  - rate(lv.volume) = mitral.flow - aortic.flow
  - rate(ra.volume) = veins.flow - tricuspid.flow
  - rate(rv.volume) = tricuspid.flow - pulmonary.flow
  - C_as * rate(aorta.pressure) = aortic.flow - aorta.flow
  - C_vs * rate(veins.pressure) = aorta.flow - veins.flow
  - C_ap * rate(pulmonary_artery.pressure) = pulmonary.flow - pulmonary_artery.flow
  - C_vp * rate(pulmonary_veins.pressure) = pulmonary_artery.flow - pulmonary_veins.flow
  - L_as * rate(aorta.flow) + R_as * aorta.flow = aorta.pressure - veins.pressure
  - L_vs * rate(veins.flow) + R_vs * veins.flow = veins.pressure - ra.pressure
  - >-
    L_ap * rate(pulmonary_artery.flow) + R_ap * pulmonary_artery.flow
    = pulmonary_artery.pressure - pulmonary_veins.pressure
  - >-
    L_vp * rate(pulmonary_veins.flow) + R_vp * pulmonary_veins.flow
    = pulmonary_veins.pressure - la.pressure
