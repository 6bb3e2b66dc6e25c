kind: current
about: Cheng, Tung and Sobie 1999, an outward current that limits depolarisation in a shock
parameters:
  size: {default: 1, unit: uA/uF, sign: non-negative} # at 100 mV
  steepness: {default: 0.09, unit: 1/mV, sign: positive}
  linear_from: {default: 160, unit: mV}
define:
  current: size * exp(steepness * (min(phi, linear_from) - 100))
    * (1 + steepness * if(phi > linear_from, phi - linear_from, 0))
