# The sixtieth beat of each closed loop alone, with elastances for all four chambers. The references
# are rounded to 0.1 mL, mmHg or percent.
parameters: {mL: 1 mL, mmHg: 1 mmHg, width: mmHg / (100 * pi)}
circulation: {model: regazzoni}
time: {end: 48 s, tolerance: 1e-6}
expect:
  - name: regazzoni, sharp valves
    source: &source a separate program's converged solution of the published equations
    checks:
      - value: &measures [lv.end_diastolic_volume / mL, lv.end_systolic_volume / mL,
                          100 * lv.ejection_fraction, lv.peak_pressure / mmHg,
                          rv.peak_pressure / mmHg, blood_volume / mL]
        reference: [121.7, 48.8, 59.9, 126.3, 43.5, 3025.0]
        within: 0.06
      - {value: aorta.pressure / mmHg, take: max, from: 47.2 s, reference: 125.4, within: 0.06}
      - {value: aorta.pressure / mmHg, take: min, from: 47.2 s, reference: 79.5, within: 0.06}
  - name: regazzoni, smooth valves
    set: {circulation.valve_width: width}
    source: *source
    checks:
      - value: *measures
        reference: [121.6, 48.8, 59.9, 126.3, 43.5, 3025.0]
        within: 0.06
      - {value: aorta.pressure / mmHg, take: max, from: 47.2 s, reference: 125.3, within: 0.06}
      - {value: aorta.pressure / mmHg, take: min, from: 47.2 s, reference: 79.5, within: 0.06}
  - name: regazzoni, baseline
    set: {circulation.valve_width: width, circulation.set: baseline}
    source: *source
    checks:
      - value: *measures
        reference: [158.8, 82.0, 48.4, 144.7, 36.0, 3434.0]
        within: 0.06
      - {value: aorta.pressure / mmHg, take: max, from: 47.2 s, reference: 143.6, within: 0.06}
      - {value: aorta.pressure / mmHg, take: min, from: 47.2 s, reference: 92.0, within: 0.06}
  - name: regazzoni, refit
    set: {circulation.valve_width: width, circulation.set: refit}
    source: *source
    checks:
      - value: *measures
        reference: [136.7, 67.0, 51.0, 119.7, 25.1, 1617.9]
        within: 0.06
      - {value: aorta.pressure / mmHg, take: max, from: 47.2 s, reference: 118.7, within: 0.06}
      - {value: aorta.pressure / mmHg, take: min, from: 47.2 s, reference: 79.8, within: 0.06}
  - name: gerach
    set: {circulation.model: gerach}
    source: *source
    checks:
      - value: *measures
        reference: [166.3, 60.3, 63.8, 183.5, 37.8, 5636.0]
        within: 0.06
      - {value: arteries.pressure / mmHg, take: max, from: 47.2 s, reference: 154.0, within: 0.06}
      - {value: arteries.pressure / mmHg, take: min, from: 47.2 s, reference: 101.1, within: 0.06}
  - name: gerach, whole-heart
    set: {circulation.model: gerach, circulation.set: whole-heart}
    source: *source
    checks:
      - value: *measures
        reference: [107.5, 32.0, 70.3, 102.8, 29.3, 5500.0]
        within: 0.06
      - {value: arteries.pressure / mmHg, take: max, from: 47.2 s, reference: 75.2, within: 0.06}
      - {value: arteries.pressure / mmHg, take: min, from: 47.2 s, reference: 52.7, within: 0.06}
