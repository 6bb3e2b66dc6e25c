kind: cell
about: FitzHugh and Nagumo's cubic membrane with linear recovery
parameters:
  a: 0.08
  epsilon: {default: 0.005, sign: non-negative}
  gamma: 3
  rest: {default: -80, unit: mV}
  amplitude: {default: 100, unit: mV, sign: positive}
  time_scale: {default: 1, unit: ms, sign: positive}
define:
  v: (phi - rest) / amplitude
states:
  phi:
    initial: rest
    rate: amplitude * (v * (v - a) * (1 - v) - recovery) / time_scale
  recovery:
    rate: epsilon * (v - gamma * recovery) / time_scale
    typical: 0.1
