kind: current
about: stretch-activated channels that open in proportion to the fibre's extension
parameters:
  conductance: {default: 2.456, unit: mS/uF, sign: non-negative}
  reversal: {default: -10, unit: mV}
  stretch: {offered: true}
define:
  current: conductance * max(stretch - 1, 0) * (phi - reversal)
