# Equation 2.16 of the paper, for the shortening -xi. As printed, with K1 / (1 + calcium), it
# shortens the fibre at rest and lengthens it when excited; the factor `calcium` is our repair.
kind: shortening
about: Propp et al. 2020, a shortening that relaxes towards a saturating function of calcium
parameters:
  calcium: {}
  K1: {default: -0.015, unit: 1/ms}
  K2: {default: -0.15, unit: 1/ms}
states:
  shortening:
    rate: K2 * shortening - K1 * calcium / (1 + calcium)
    typical: 0.01
