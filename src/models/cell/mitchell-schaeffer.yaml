kind: cell
about: Mitchell and Schaeffer 2003, two currents and one gate
parameters:
  tau_in: {default: 0.3, unit: ms, sign: positive}
  tau_out: {default: 6, unit: ms, sign: positive}
  tau_open: {default: 120, unit: ms, sign: positive}
  tau_close: {default: 150, unit: ms, sign: positive}
  v_gate: 0.13
  rest: {default: -80, unit: mV}
  amplitude: {default: 100, unit: mV, sign: positive}
  width: {default: 0.1, unit: mV, sign: positive} # of the switch
define:
  v: (phi - rest) / amplitude
  closing: (1 + tanh((v - v_gate) * amplitude / width)) / 2
states:
  phi:
    initial: rest
    rate: amplitude * (h * v^2 * (1 - v) / tau_in - v / tau_out)
  h:
    initial: 1
    rate: (1 - closing) * (1 - h) / tau_open - closing * h / tau_close
