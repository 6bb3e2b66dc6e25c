kind: cell
about: a linear membrane that relaxes to rest
parameters:
  rest: {default: -80, unit: mV}
  time_constant: {unit: ms, sign: positive}
states:
  phi:
    initial: rest
    rate: -(phi - rest) / time_constant
