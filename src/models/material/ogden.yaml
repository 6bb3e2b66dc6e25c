kind: material
about: Ogden 1972, up to three terms mu/alpha (l1^alpha + l2^alpha + l3^alpha - 3)
parameters:
  mu1: {unit: kPa}
  alpha1: {}
  mu2: {default: 0, unit: kPa}
  alpha2: 0
  mu3: {default: 0, unit: kPa}
  alpha3: 0
limit:
  holds: alpha1 != 0 and (mu2 == 0 or alpha2 != 0) and (mu3 == 0 or alpha3 != 0)
  complaint: a term has no exponent
  advice: give each mu an alpha other than 0
energy: >-
  mu1 / alpha1 * (trpow(C, alpha1 / 2) - 3)
  + if(mu2 == 0, 0, mu2 / alpha2 * (trpow(C, alpha2 / 2) - 3))
  + if(mu3 == 0, 0, mu3 / alpha3 * (trpow(C, alpha3 / 2) - 3))
