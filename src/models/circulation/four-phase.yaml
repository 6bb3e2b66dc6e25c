# Phases 1 to 4 are contraction, ejection, relaxation and filling. While a valve is open the pressure
# is that `outside`. Ejection ends when the flow turns, but not within 0.1% of the `full` volume, where
# a wall with inertia has yet to gather speed. Filling raises the pressure evenly, so that the beat
# ends at the pressure with which the run began. R and C are our choice.
# A chamber that is no cavity has the elastance EB + EA e(t) above the volume V0, and starts at V.
# e rises from 0 to 1 for TC after tC, and falls for TR (Regazzoni et al. 2022).
kind: circulation
about: one ventricle in four phases, after Frohlich 2022, 5.4.1
period: 0.8 s
parameters:
  R: {default: 1.1 mmHg*s/mL, unit: mmHg*s/mL, sign: positive}
  C: {default: 1.3 mL/mmHg, unit: mL/mmHg, sign: positive}
  p_open: {default: 95 mmHg, unit: mmHg}
  p_low: {default: 5 mmHg, unit: mmHg}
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
unknowns: {phase: 1, outside: 0, full: 0, end_diastolic: 0, slope: 0}
define:
  since_v: mod(t - tC_v, period)
  ventricles: >-
    (cos(pi * min(max(since_v - TC_v, 0) / TR_v, 1)) - cos(pi * min(since_v / TC_v, 1))) / 2
equations:
  - 0 = if(phase == 2 or phase == 4, lv.pressure - outside, rate(lv.volume))
  - rate(outside) = if(phase == 2, -(outside / R + rate(lv.volume)) / C, if(phase == 4, slope, 0))
  - rate(phase) = 0
  - rate(full) = 0
  - rate(end_diastolic) = 0
  - rate(slope) = 0
events:
  - when: t >= 0
    set: {end_diastolic: lv.pressure}
  - when: phase == 1 and lv.pressure > p_open
    set: {phase: 2, outside: p_open, full: lv.volume}
  - when: phase == 2 and rate(lv.volume) > 0 and abs(lv.volume - full) > full / 1000
    set: {phase: 3}
  - when: phase == 3 and lv.pressure < p_low
    set:
      phase: 4
      outside: p_low
      slope: (end_diastolic - p_low) / (period - mod(t, period))
  - when: mod(t, period) < period / 2
    set: {phase: 1}
