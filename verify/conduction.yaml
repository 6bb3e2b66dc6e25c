# A cosine decays in a passive sheet that is held at a uniform stretch. Its rate gives the
# diffusivity along x, which each law states in closed form.
parameters:
  lx: 1.2
  ly: 0.9
  volume: lx*ly
  along: 0.05
  across: 0.02
  stress: 2*(lx^2 - 1) + 10*volume*(volume - 1) # the Kirchhoff stress along x
mesh:
  box: {size: [1, 1], cells: [24, 1], element: quad}
electrics:
  degree: 2
  diffusivity: [along, across]
  cell: {model: passive, rest: 0, time_constant: 4}
mechanics:
  material: {energy: I1 - 3 - 2*log(J), bulk: 10}
  boundary:
    - {at: all, displacement: [(lx - 1)*x, (ly - 1)*y]}
initial:
  phi: 10*cos(pi*x)
time: {end: 1, tolerance: 1.0e-8}
output:
  probes: {edge: [0, 0]}
expect:
  - name: Dal's law
    source: closed form
    checks:
      - &diffusivity
        value: (-log(edge.phi/10)/time - 1/4)/pi^2
        reference: across/lx^2 + (along - across)*volume^(-2/3)
        within: 0.001%
  - name: Propp's law
    set: {electrics.deformation: propp}
    source: closed form
    checks:
      - {<<: *diffusivity, reference: volume*(across/lx^2 + along - across)}
  - name: no effect of the deformation
    set: {electrics.deformation: none}
    source: closed form
    checks:
      - {<<: *diffusivity, reference: along}
  - name: stress-assisted
    set: {electrics.deformation: none, electrics.stress_assisted: 0.01}
    source: closed form
    checks:
      - {<<: *diffusivity, reference: along + 0.01*volume*stress/lx^2}
  - name: a tension that diffuses
    set:
      mechanics.degree: 2
      mechanics.active: {model: propp, calcium: cos(pi*x), alpha2: 0.1, alpha3: 0, diffusivity: 0.2}
    source: closed form
    checks:
      - value: edge.tension
        reference: 0.1*(1 - exp(-(1 + 0.2*pi^2)*time))/(1 + 0.2*pi^2)
        within: 0.001%
