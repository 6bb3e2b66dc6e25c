# The defaults are those of windkessel-3, with Z added to R.
# A chamber that is no cavity has the elastance EB + EA e(t) above the volume V0, and starts at V.
# e rises from 0 to 1 for TC after tC, and falls for TR (Regazzoni et al. 2022).
kind: circulation
about: a ventricle that fills from a set pressure and ejects into R and C
period: 0.8 s
parameters:
  R: {default: 1.1 mmHg*s/mL, unit: mmHg*s/mL, sign: positive}
  C: {default: 1.3 mL/mmHg, unit: mL/mmHg, sign: positive}
  R_av: {default: 0.01 mmHg*s/mL, unit: mmHg*s/mL, sign: positive}
  R_mv: {default: 0.01 mmHg*s/mL, unit: mmHg*s/mL, sign: positive}
  p_fill: {default: 8 mmHg, unit: mmHg}
  p_out: {default: 0 mmHg, unit: mmHg}
  p_a: {default: 80 mmHg, unit: mmHg} # at the start
  valve_width: {default: 0 mmHg, unit: mmHg, sign: non-negative} # 0 for sharp valves
  EA_lv: {default: 2.75 mmHg/mL, unit: mmHg/mL, sign: non-negative}
  EB_lv: {default: 0.08 mmHg/mL, unit: mmHg/mL, sign: positive}
  V0_lv: {default: 5 mL, unit: mL}
  V_lv: {default: 120 mL, unit: mL, sign: positive}
  tC_v: {default: 0, unit: ms}
  TC_v: {default: 0.34 * period, unit: ms, sign: positive}
  TR_v: {default: 0.17 * period, unit: ms, sign: positive}
chambers:
  lv:
    initial: V_lv
    pressure: (EB_lv + EA_lv * ventricles) * (lv.volume - V0_lv)
unknowns:
  arteries.pressure: p_a
define:
  since_v: mod(t - tC_v, period)
  ventricles: >-
    (cos(pi * min(max(since_v - TC_v, 0) / TR_v, 1)) - cos(pi * min(since_v / TC_v, 1))) / 2
  mitral.drop: p_fill - lv.pressure
  mitral.flow: >-
    if(valve_width > 0, (mitral.drop + norm([mitral.drop, valve_width])) / 2, max(mitral.drop, 0))
    / R_mv
  aortic.drop: lv.pressure - arteries.pressure
  aortic.flow: >-
    if(valve_width > 0, (aortic.drop + norm([aortic.drop, valve_width])) / 2, max(aortic.drop, 0))
    / R_av
equations:
  - rate(lv.volume) = mitral.flow - aortic.flow
  - C * rate(arteries.pressure) = aortic.flow - (arteries.pressure - p_out) / R
