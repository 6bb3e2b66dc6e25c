kind: current
about: stretch-activated channels after Sachs and Kuijpers, slightly open at rest
parameters:
  conductance: {default: 0.27, unit: mS/uF, sign: non-negative}
  reversal: {default: 0, unit: mV}
  K: {default: 100, sign: non-negative}
  steepness: 3
  stretch: {offered: true}
define:
  current: conductance * (phi - reversal) / (1 + K * exp(-steepness * (stretch - 1)))
