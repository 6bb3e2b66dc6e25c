kind: cell
about: Aliev and Panfilov 1996, two variables, scaled to -80 to 20 mV and 12.9 ms
parameters:
  alpha: 0.01
  b: 0.15
  c: 8
  gamma: 0.002
  mu1: 0.2
  mu2: {default: 0.3, sign: positive}
define:
  v: (phi + 80) / 100
  # The model has a pole at v = -mu2, or -110 mV, which a shock can reach. Below half of mu2 the
  # denominator leaves its line smoothly and stays positive; above -95 mV nothing changes.
  denominator: if(v > -mu2 / 2, mu2 + v, mu2 / 4 * (1 + exp(4 * v / mu2 + 2)))
states:
  phi:
    initial: -80
    rate: 100 / 12.9 * (c * v * (v - alpha) * (1 - v) - recovery * v)
  recovery:
    initial: 0
    rate: (gamma + mu1 * recovery / denominator) * (-recovery - c * v * (v - b - 1)) / 12.9
