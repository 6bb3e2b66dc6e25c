"""Tiny cases that several test files vary with settings."""

# Bidomain electromechanics with every coupling, on three cells.
TWITCH = """\
mesh:
  box: {size: [6, 2], cells: [3, 1]}
fibres:
  fibre: [3, 1, 0]
electrics:
  model: bidomain
  diffusivity: {intracellular: [2.0, 0.2], extracellular: [2.0, 0.8]}
  cell: {model: aliev-panfilov}
  stimuli:
    - {in: x <= 2, start: 0, duration: 3, rate: 20}
mechanics:
  material: {model: holzapfel-ogden, isochoric: true, bulk: 100, a: 0.5, b: 7, af: 15, bf: 20}
  active: {model: nash-panfilov, k: 0.05}
  boundary:
    - {at: xmin, displacement: [0, 0, 0]}
time: {end: 12, method: backward-euler, step: 1}
output:
  probes: {tip: [6, 2]}
"""

# A uniform membrane that only adds up its stimulus: dphi/dt = rate, from 0.
INTEGRATOR = """\
mesh:
  box: {size: [1], cells: [1]}
electrics:
  diffusivity: 1
  cell: {model: passive, rest: 0, time_constant: 1e30}
  stimuli:
    - {rate: 1}
time: {end: 10}
output:
  probes: {p: [0.5]}
"""

DIMENSIONS = {"line": 1, "tri": 2, "quad": 2, "tet": 3, "hex": 3, "wedge": 3}


def box(element, size=(1, 1, 1), cells=(1, 1, 1)):
    dimension = DIMENSIONS[element]
    return {"element": element, "size": size[:dimension], "cells": cells[:dimension]}


# The rectangle [0, 2] x [0, 1]: a skewed quadrilateral, and two triangles.
MIXED_MESH = """\
$MeshFormat
2.2 0 8
$EndMeshFormat
$PhysicalNames
6
1 1 "xmin"
1 2 "xmax"
1 3 "ymin"
1 4 "ymax"
2 5 "left"
2 6 "right"
$EndPhysicalNames
$Nodes
6
1 0 0 0
2 0.9 0 0
3 2 0 0
4 0 1 0
5 1.2 1 0
6 2 1 0
$EndNodes
$Elements
9
1 1 2 1 1 1 4
2 1 2 2 2 3 6
3 1 2 3 3 1 2
4 1 2 3 3 2 3
5 1 2 4 4 4 5
6 1 2 4 4 5 6
7 3 2 5 5 1 2 5 4
8 2 2 6 6 2 3 6
9 2 2 6 6 2 6 5
$EndElements
"""
