# Equation 2.14 of the paper, with the signs of its first two terms reversed: as printed, the
# tension grows without bound. Give it a `diffusivity` in the case.
kind: tension
about: Propp et al. 2020, linear in a calcium signal and in the fibre stretch squared
measure: nominal
parameters:
  calcium: {}
  alpha2: {default: 5, unit: kPa}
  alpha3: {default: 0.1 * alpha2, unit: kPa}
states:
  tension:
    rate: alpha2 * calcium + alpha3 * I4f - tension
    typical: 10
