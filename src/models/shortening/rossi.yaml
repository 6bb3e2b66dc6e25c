# As in Froehlich 2022, 5.14, for the shortening -gamma_f; with a `diffusivity` it is 5.17. The
# constants suit a calcium signal that peaks near 1.
kind: shortening
about: Rossi et al. 2014, a shortening driven by a calcium signal and the fibre's length
parameters:
  calcium: {}
  alpha: -4
  mu: {default: 5000, unit: ms, sign: positive}
  threshold: 0.21
  least: {default: 0.01, sign: positive} # the rate has the calcium squared as a divisor
define:
  l: 1.95 * stretch # um
  # The paper cuts this off at 1.7 and 2.6, with small jumps. It ends here at its zeros, which lie
  # within 0.002 of those.
  force_length: >-
    if(1.7 <= l <= 2.61, max(0, -4333.618335582119 / 2
    + 2570.395355352195 * sin(l) - 2051.827278991976 * cos(l)
    + 1329.536116891330 * sin(2 * l) + 302.216784558222 * cos(2 * l)
    + 104.943770305116 * sin(3 * l) + 218.375174229422 * cos(3 * l)), 0)
  drive: -alpha * max(calcium - threshold, 0)^2 * force_length
  s: shortening
  capacity: mu * max(calcium, least)^2
states:
  shortening:
    rate: (drive - I4f * s * (6 + s * (12 + s * (20 + s * (30 + 42 * s))))) / capacity
    typical: 0.01
