# An equation of the user's, which phi feeds and which acts back on the membrane's resting
# potential. Their common mode turns at 1/ms as it decays.
parameters:
  mode: exp(-2*t)*cos(pi*x)
mesh:
  box: {size: [1], cells: [8]}
electrics:
  diffusivity: 1/pi^2
  cell: {model: passive, time_constant: 1, rest: -c}
equations:
  c: {flux: 2/pi^2*grad(c), source: phi}
initial: {phi: 100*cos(pi*x)}
reference: {phi: 100*cos(t)*mode, c: 100*sin(t)*mode}
time: {end: 1, tolerance: 1.0e-9}
expect:
  - converge: {space: 3}
    source: theory, with the solution in closed form
    checks:
      - {value: [phi.L2.rate, c.L2.rate], at_least: 1.9}
      - {value: [phi.H1.rate, c.H1.rate], at_least: 0.9}
