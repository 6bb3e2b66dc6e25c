kind: cell
about: Pathmanathan and Gray 2014, made so that the tissue equations have exact solutions
parameters:
  beta: {}
  chi: 3
  Cm: 2
define:
  w: u1 + u3 - phi
  current: -Cm/2 * w * u2^2 * (phi - u3) + beta * (phi - u3)/chi
states:
  phi: {rate: -current/Cm, typical: 1}
  u1: {rate: w^2 * u2^2 + w/2 * u2^2 * (phi - u3)}
  u2: {rate: -w * u2^3}
  u3: {rate: 0}
