kind: tension
about: Nash and Panfilov 2004, with the smooth switch of Dal et al. 2013
measure: isochoric
parameters:
  k: {unit: kPa/mV}
  rest: {default: -80, unit: mV}
define:
  speed: 0.1 + 0.9 * exp(-exp(-phi))
states:
  tension:
    rate: speed * (k * (phi - rest) - tension)
    typical: 10
