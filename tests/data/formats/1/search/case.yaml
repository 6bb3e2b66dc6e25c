# 'threshold' wrote the files beside it. Every later version must write all that they have.
parameters: {strength: 1, width: 1}
electrics:
  cell: {model: passive, rest: 0, time_constant: 4}
  stimuli:
    - {rate: strength, duration: width}
solver: {kernels: tape}
time: {end: 2, method: backward-euler, step: 0.5}
threshold:
  parameter: strength
  between: [0, 4]
  precision: 0.3
  success: phi > 1
  scan: {width: [1, 2]}
