# Equations 5.26 of Frohlich 2022, with the unstressed volumes Vu of the authors' code,
# KIT-IBT/CardioMechanics. The defaults are those of its CircWholeHeart.py, and `whole-heart` those of
# its example JPhys. Neither gives normal pressures with these elastances. Each vessel starts at V.
# A chamber that is no cavity has the elastance EB + EA e(t) above the volume V0, and starts at V.
# e rises from 0 to 1 for TC after tC, and falls for TR (Regazzoni et al. 2022).
kind: circulation
about: the closed loop of Gerach et al. 2021, with four chambers
period: 0.8 s
parameters:
  R_SysArtValve: {default: 0.006 mmHg*s/mL, unit: mmHg*s/mL, sign: positive}
  R_PulArtValve: {default: 0.003 mmHg*s/mL, unit: mmHg*s/mL, sign: positive}
  R_RavValve: {default: 0.003 mmHg*s/mL, unit: mmHg*s/mL, sign: positive}
  R_LavValve: {default: 0.003 mmHg*s/mL, unit: mmHg*s/mL, sign: positive}
  R_SysArt: {default: 0.05 mmHg*s/mL, unit: mmHg*s/mL, sign: positive}
  R_SysPer: {default: 0.9 mmHg*s/mL, unit: mmHg*s/mL, sign: positive}
  R_SysVen: {default: 0.015 mmHg*s/mL, unit: mmHg*s/mL, sign: positive}
  R_PulArt: {default: 0.015 mmHg*s/mL, unit: mmHg*s/mL, sign: positive}
  R_PulPer: {default: 0.07 mmHg*s/mL, unit: mmHg*s/mL, sign: positive}
  R_PulVen: {default: 0.015 mmHg*s/mL, unit: mmHg*s/mL, sign: positive}
  valve_width: {default: 0 mmHg, unit: mmHg, sign: non-negative} # 0 for sharp valves
  C_SA: {default: 1.5 mL/mmHg, unit: mL/mmHg, sign: positive}
  Vu_SA: {default: 800 mL, unit: mL, sign: non-negative}
  V_SA: {default: 1050 mL, unit: mL}
  C_SV: {default: 90 mL/mmHg, unit: mL/mmHg, sign: positive}
  Vu_SV: {default: 2830 mL, unit: mL, sign: non-negative}
  V_SV: {default: 3510 mL, unit: mL}
  C_PA: {default: 6.5 mL/mmHg, unit: mL/mmHg, sign: positive}
  Vu_PA: {default: 120 mL, unit: mL, sign: non-negative}
  V_PA: {default: 200 mL, unit: mL}
  C_PV: {default: 16 mL/mmHg, unit: mL/mmHg, sign: positive}
  Vu_PV: {default: 150 mL, unit: mL, sign: non-negative}
  V_PV: {default: 320 mL, unit: mL}
  EA_la: {default: 0.07 mmHg/mL, unit: mmHg/mL, sign: non-negative}
  EB_la: {default: 0.09 mmHg/mL, unit: mmHg/mL, sign: positive}
  V0_la: {default: 4 mL, unit: mL}
  V_la: {default: 70 mL, unit: mL, sign: positive}
  EA_lv: {default: 2.75 mmHg/mL, unit: mmHg/mL, sign: non-negative}
  EB_lv: {default: 0.08 mmHg/mL, unit: mmHg/mL, sign: positive}
  V0_lv: {default: 5 mL, unit: mL}
  V_lv: {default: 200 mL, unit: mL, sign: positive}
  EA_ra: {default: 0.06 mmHg/mL, unit: mmHg/mL, sign: non-negative}
  EB_ra: {default: 0.07 mmHg/mL, unit: mmHg/mL, sign: positive}
  V0_ra: {default: 4 mL, unit: mL}
  V_ra: {default: 98 mL, unit: mL, sign: positive}
  EA_rv: {default: 0.55 mmHg/mL, unit: mmHg/mL, sign: non-negative}
  EB_rv: {default: 0.05 mmHg/mL, unit: mmHg/mL, sign: positive}
  V0_rv: {default: 10 mL, unit: mL}
  V_rv: {default: 188 mL, unit: mL, sign: positive}
  tC_a: {default: 0.8 * period, unit: ms}
  TC_a: {default: 0.17 * period, unit: ms, sign: positive}
  TR_a: {default: 0.17 * period, unit: ms, sign: positive}
  tC_v: {default: 0, unit: ms}
  TC_v: {default: 0.34 * period, unit: ms, sign: positive}
  TR_v: {default: 0.17 * period, unit: ms, sign: positive}
sets:
  whole-heart:
    R_SysPer: 0.6 mmHg*s/mL
    R_SysVen: 0.03 mmHg*s/mL
    R_PulArt: 0.02 mmHg*s/mL
    R_PulVen: 0.03 mmHg*s/mL
    C_SA: 2.5 mL/mmHg
    C_SV: 100 mL/mmHg
    C_PA: 10 mL/mmHg
    C_PV: 15 mL/mmHg
    Vu_SV: 2850 mL
    Vu_PA: 150 mL
    Vu_PV: 200 mL
    V_SA: 985 mL
    V_SV: 3348 mL
    V_PA: 301 mL
    V_PV: 310 mL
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
  arteries.volume: V_SA
  veins.volume: V_SV
  pulmonary_arteries.volume: V_PA
  pulmonary_veins.volume: V_PV
define:
  since_a: mod(t - tC_a, period)
  atria: >-
    (cos(pi * min(max(since_a - TC_a, 0) / TR_a, 1)) - cos(pi * min(since_a / TC_a, 1))) / 2
  since_v: mod(t - tC_v, period)
  ventricles: >-
    (cos(pi * min(max(since_v - TC_v, 0) / TR_v, 1)) - cos(pi * min(since_v / TC_v, 1))) / 2
  arteries.pressure: (arteries.volume - Vu_SA) / C_SA
  veins.pressure: (veins.volume - Vu_SV) / C_SV
  pulmonary_arteries.pressure: (pulmonary_arteries.volume - Vu_PA) / C_PA
  pulmonary_veins.pressure: (pulmonary_veins.volume - Vu_PV) / C_PV
  aorta.pressure: arteries.pressure + R_SysArt * aortic.flow
  mitral.drop: la.pressure - lv.pressure
  mitral.flow: >-
    if(valve_width > 0, (mitral.drop + norm([mitral.drop, valve_width])) / 2, max(mitral.drop, 0))
    / R_LavValve
  aortic.drop: lv.pressure - arteries.pressure
  aortic.flow: >-
    if(valve_width > 0, (aortic.drop + norm([aortic.drop, valve_width])) / 2, max(aortic.drop, 0))
    / (R_SysArtValve + R_SysArt)
  tricuspid.drop: ra.pressure - rv.pressure
  tricuspid.flow: >-
    if(valve_width > 0, (tricuspid.drop + norm([tricuspid.drop, valve_width])) / 2, max(tricuspid.drop, 0))
    / R_RavValve
  pulmonary.drop: rv.pressure - pulmonary_arteries.pressure
  pulmonary.flow: >-
    if(valve_width > 0, (pulmonary.drop + norm([pulmonary.drop, valve_width])) / 2, max(pulmonary.drop, 0))
    / (R_PulArtValve + R_PulArt)
  arteries.flow: (arteries.pressure - veins.pressure) / R_SysPer
  veins.flow: (veins.pressure - ra.pressure) / R_SysVen
  pulmonary_arteries.flow: (pulmonary_arteries.pressure - pulmonary_veins.pressure) / R_PulPer
  pulmonary_veins.flow: (pulmonary_veins.pressure - la.pressure) / R_PulVen
  blood_volume: >-
    la.volume + lv.volume + ra.volume + rv.volume + arteries.volume + veins.volume
    + pulmonary_arteries.volume + pulmonary_veins.volume
equations:
  - rate(lv.volume) = mitral.flow - aortic.flow
  - rate(arteries.volume) = aortic.flow - arteries.flow
  - rate(veins.volume) = arteries.flow - veins.flow
  - rate(ra.volume) = veins.flow - tricuspid.flow
  - rate(rv.volume) = tricuspid.flow - pulmonary.flow
  - rate(pulmonary_arteries.volume) = pulmonary.flow - pulmonary_arteries.flow
  - rate(pulmonary_veins.volume) = pulmonary_arteries.flow - pulmonary_veins.flow
  - rate(la.volume) = pulmonary_veins.flow - mitral.flow
