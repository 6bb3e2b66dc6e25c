# Tutorial: the weakest shock that ends a wave which circles a ring of muscle in a bath.
parameters:
  strength: 0 V # between the plates
  onset: 100 ms
  radius: norm([x - 10, y - 10])
  bearing: atan2(y - 10, x - 10)
mesh:
  box: {size: [20, 20], cells: [24, 24]}
regions:
  ring: radius > 5 and radius < 9
fibres:
  fibre: [-sin(bearing), cos(bearing)]
electrics:
  model: bidomain
  in: ring
  conductivity: {intracellular: [0.17, 0.019], extracellular: [0.62, 0.24]}
  surface_to_volume: 1400 1/cm
  capacitance: 1 uF/cm^2
  cell: {model: aliev-panfilov, alpha: 0.1, gamma: 0.02}
  bath: {conductivity: 0.7 S/m}
  electrodes:
    - {name: plate, at: xmin, potential: strength, start: onset, duration: 10}
    - {at: xmax, potential: 0}
initial: # the front is at 2 radians, and refractory tissue follows it
  phi: if(bearing > 0 and bearing < 2, 0, -80)
  recovery: max(2 - abs(bearing), 0)
time: {end: 500, method: backward-euler, step: 2}
output:
  probes: {west: [3, 10]}
  maxima: {highest: phi}
threshold: {parameter: strength, between: [0 V, 4 V], precision: 0.1, success: highest < -70}
expect:
  - name: without a shock the wave goes on
    source: regression, from this program
    checks:
      - {value: highest, at_least: 0}
  - set: {parameters.strength: 2 V}
    source: regression, from this program
    checks:
      - {value: highest, at_most: -70}
