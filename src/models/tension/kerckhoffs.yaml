# The state is the length of the contractile element, over the sarcomere's at rest.
kind: tension
about: Kerckhoffs et al. 2003, a twitch from a time of activation, with a series spring
measure: cauchy
parameters:
  activation: {default: 0, unit: ms}
  T0: {default: 180, unit: kPa}
  ls0: {default: 1.9 um, unit: mm, sign: positive}
  a6: {default: 2 1/um, unit: 1/mm, sign: positive}
  a7: {default: 1.5 um, unit: mm}
  E_a: {default: 20 1/um, unit: 1/mm, sign: positive}
  v0: {default: 0.0075 um/ms, unit: mm/ms, sign: positive}
  t_r: {default: 75, unit: ms, sign: positive}
  t_d: {default: 75, unit: ms, sign: positive}
  b: {default: 150 ms/um, unit: ms/mm, sign: positive}
  l_d: {default: -0.4 um, unit: mm}
  period: {default: 0, unit: ms, sign: non-negative, offered: true} # 0 for one twitch
define:
  elapsed: max(t - activation, 0)
  since: if(period > 0, mod(elapsed, period), elapsed)
  left: max(b * (ls0 * stretch - l_d) - since, 0)
  twitch: (tanh(since / t_r) * tanh(left / t_d))^2
  isometric: T0 * tanh(a6 * max(ls0 * contractile_stretch - a7, 0))^2
  spring: E_a * ls0 * (stretch - contractile_stretch)
  tension: stretch * isometric * twitch * spring
states:
  contractile_stretch:
    initial: 1 - 1 / (E_a * ls0)
    rate: v0 / ls0 * (spring - 1)
    typical: 0.01
