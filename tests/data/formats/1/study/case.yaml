# 'converge --space 2' wrote the files beside it. Every later version must write all that they have.
mesh:
  box: {size: [1], cells: [2]}
equations:
  u: {flux: grad(u), source: u}
exact: {u: cos(x)}
solver: {kernels: tape}
output:
  probes: {p: [0.5]}
