mesh: {}
equations:
  u: {flux: grad(u), source: -u^2, boundary: [{at: all, value: exact}]}
  w: {kind: vector, degree: 2, capacity: 0, flux: grad(w), boundary: [{at: 1, value: {x: 0, y: t}}]}
exact: {u: x * t, w: [x, y]}
time: {end: 1}
output: {maxima: {top: u}, means: {mean: {of: u, in: x > 0}}}
