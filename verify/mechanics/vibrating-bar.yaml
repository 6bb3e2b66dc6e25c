# A bar that is held at one end rings in its lowest mode. Its wave speed is sqrt(2 mu / density) =
# 4 mm/ms, so the period is 4 length / speed = 10 ms.
parameters:
  omega: 2 * pi / 10
mesh:
  box: {size: [10, 1], cells: [10, 1], element: quad}
mechanics:
  degree: 2
  density: 1000 kg/m^3
  material: {model: linear, mu: 8}
  boundary:
    - {at: xmin, displacement: [0, 0]}
initial:
  velocity: [0.01 * omega * sin(pi * x / 20), 0]
time: {end: 32, tolerance: 1e-7}
output:
  every: 0.05
  probes: {tip: [10, 0.5]}
expect:
  - source: the closed form 0.01 sin(omega t) sin(pi x / 20)
    checks:
      - {value: time, when: tip.displacement_x > 0, from: 28, reference: 30, within: 0.001%}
      - {value: tip.displacement_x, at: 22.5, reference: 0.01, within: 0.01%}
  - name: damped
    set: {mechanics.viscosity: 1.6, initial.velocity: [1e-4 * sin(pi * x / 20), 0],
          time.tolerance: 1e-9}
    source: a damped oscillator with the decay rate eta omega^2 / (4 mu)
    checks:
      - {value: omega^2 / 20, keep: decay}
      - {value: sqrt(omega^2 - decay^2), keep: damped}
      - value: tip.displacement_x
        at: [2.5, 22.5]
        reference: 1e-4 / damped * exp(-decay * time) * sin(damped * time)
        within: 0.05%
  - name: shear waves in an incompressible layer
    set:
      mechanics.material: {model: neo-hooke, mu: 16}
      mechanics.boundary.1: {at: [ymin, ymax], displacement: {x: 0}}
      initial.velocity: [0, 0.01 * omega * sin(pi * x / 20)]
    source: the closed form with the speed sqrt(mu / density)
    checks:
      - {value: time, when: tip.displacement_y > 0, from: 28, reference: 30, within: 0.01%}
      - {value: tip.displacement_y, at: 22.5, reference: 0.01, within: 0.1%}
