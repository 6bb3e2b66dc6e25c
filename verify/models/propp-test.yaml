kind: cell
about: the simplified kinetics of Propp et al. 2020, section 4.1
states:
  phi: {rate: (phi - 1) * phi * r, typical: 1}
  r: {rate: phi - r^2}
