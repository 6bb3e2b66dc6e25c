kind: tension
about: Bestel, Clement and Sorine 2001, driven by the time, as in Arostica et al. 2025
measure: second-piola
parameters:
  contractility: {default: 150, unit: kPa}
  systole: {default: 160, unit: ms}
  diastole: {default: 484, unit: ms}
  width: {default: 5, unit: ms, sign: positive}
  a_max: {default: 5 1/s, unit: 1/ms}
  a_min: {default: -30 1/s, unit: 1/ms}
  period: {default: 0, unit: ms, sign: non-negative, offered: true} # 0 for one twitch
define:
  beat: if(period > 0, max(floor((t - (systole + diastole) / 2) / period + 1/2), 0), 0)
  clock: t - beat * period # it goes back halfway between two twitches
  f: (1 + tanh((clock - systole) / width)) * (1 - tanh((clock - diastole) / width)) / 4
  a: a_max * f + a_min * (1 - f)
states:
  tension:
    rate: contractility * max(a, 0) - abs(a) * tension
    typical: 10
