# Land et al. 2015, problem 1: a beam bent by a pressure that follows its lower face.
mesh:
  box: {size: [10, 1, 1], cells: [30, 3, 3], element: hex}
mechanics:
  formulation: taylor-hood
  degree: 2
  material: {model: guccione, C: 2, bf: 8, bt: 2, bfs: 4}
  boundary:
    - {at: xmin, displacement: [0, 0, 0]}
    - {at: zmin, pressure: 4 Pa}
output:
  probes: {tip: [10, 0.5, 1]}
expect:
  - source: Land et al. 2015, as fenicsx-pulse and Thunderbolt.jl reproduce it
    checks:
      - {value: 1 + tip.displacement_z, reference: 4.17, within: 0.02}
