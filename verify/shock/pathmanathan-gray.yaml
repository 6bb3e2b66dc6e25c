# The bidomain with a bath of Pathmanathan and Gray 2014, moved by 1 along x. There is no ground.
# Nothing is forced, and nothing is derived.
parameters:
  k: 1/sqrt(2)
  alpha: 0.01
  se: 1.1/pi^2 * (1 - k)/k
  X: x - 1
  G: 1 + X
  s: sqrt(1 + t)
  drop: -alpha * X / se
mesh:
  box: {size: [3], cells: [30]}
electrics:
  model: bidomain
  in: 0 < X < 1
  conductivity:
    intracellular: [1.1/pi^2, 1.2/pi^2]
    extracellular: [se, 1.2/pi^2*(1 - k)/k]
  surface_to_volume: 3
  capacitance: 2
  cell: {file: ../models/pathmanathan-gray.yaml, beta: -1.1*(1 - k)}
  bath: {conductivity: se/2}
  electrodes:
    - {at: xmin, current_density: -alpha}
    - {at: xmax, current_density: alpha}
initial: {phi: cos(pi*X) + drop, u1: G + cos(pi*X), u2: 1/sqrt(G), u3: drop}
reference:
  phi: s*cos(pi*X) + drop
  phi_e: if(X < 0, -k*s - 2*drop, if(X < 1, -k*s*cos(pi*X) - drop, k*s - 2*drop - alpha/se))
time: {end: 1, tolerance: 1.0e-8}
expect:
  - &line
    name: line
    converge: {space: 4}
    source: Pathmanathan and Gray 2014
    checks:
      - {value: [phi.L2.rate, phi_e.L2.rate], reference: 2, within: 0.05}
      - {value: [phi.H1.rate, phi_e.H1.rate], reference: 1, within: 0.05}
  - <<: *line
    name: square
    converge: {space: 3}
    set:
      mesh.box: {size: [3, 1], cells: [30, 10], element: tri}
      parameters.G: 1 + X*y^2
