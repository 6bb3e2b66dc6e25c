"""Times FEniCS on problem 2 of Land et al. (2015): P2-P1 tetrahedra, Newton's method and MUMPS.

usage: OMP_NUM_THREADS=1 /usr/bin/python3 inflation.py MESH.msh

It is handed load steps that are known to work, and guesses along their secant. Its last line is
JSON: the displacements of the two apexes, and the processor seconds of the solves alone.
"""
import json
import sys
import time
from typing import Any

import dolfin as df
import meshio
import numpy as np
from ufl import Identity, cofac, derivative, det, dot, exp, grad, inner

from newton import Newton

STIFFNESS, AUGMENTATION, PRESSURE = 10, 10, 10  # kPa
LOADS = [0.25, 0.325, 0.475, 0.775, 1]
ON_THE_WAY, AT_THE_END = 1e-3, 1e-8  # reductions of the residual
APEXES = {"endo": -17, "epi": -20}
BOUNDARIES = {"endo": 1, "base": 2}


def read_mesh(path: str) -> tuple[Any, Any]:
    """The mesh, and the marks of its faces."""
    file = meshio.read(path)
    mesh, editor, cells = df.Mesh(), df.MeshEditor(), file.cells_dict["tetra"]
    editor.open(mesh, "tetrahedron", 3, 3)
    editor.init_vertices(len(file.points))
    editor.init_cells(len(cells))
    for number, point in enumerate(file.points):
        editor.add_vertex(number, point)
    for number, cell in enumerate(cells):
        editor.add_cell(number, cell.astype(np.uintp))
    editor.close()
    triangles, tags = file.cells_dict["triangle"], file.cell_data_dict["gmsh:physical"]["triangle"]
    marked = {frozenset(triangle): mark for name, mark in BOUNDARIES.items()
              for triangle in triangles[tags == file.field_data[name][0]]}
    marks = df.MeshFunction("size_t", mesh, 2, 0)
    for face in df.facets(mesh):
        marks[face] = marked.get(frozenset(face.entities(0)), 0)
    return mesh, marks


def main() -> None:
    mesh, marks = read_mesh(sys.argv[1])
    rule = {"quadrature_degree": 4}
    space = df.FunctionSpace(mesh, df.VectorElement("P", mesh.ufl_cell(), 2)
                             * df.FiniteElement("P", mesh.ufl_cell(), 1))
    w, test, load = df.Function(space), df.TestFunction(space), df.Constant(0)
    (u, p), (du, _) = df.split(w), df.split(test)
    F = Identity(3) + grad(u)
    E, J = (F.T * F - Identity(3)) / 2, det(F)
    energy = STIFFNESS / 2 * exp(inner(E, E)) + AUGMENTATION / 2 * (J - 1)**2 - p * (J - 1)
    endo = df.ds(BOUNDARIES["endo"], domain=mesh, subdomain_data=marks, metadata=rule)
    residual = (derivative(energy * df.dx(metadata=rule), w, test)
                + load * PRESSURE * dot(cofac(F) * df.FacetNormal(mesh), du) * endo)
    base = df.DirichletBC(space.sub(0), df.Constant((0, 0, 0)), marks, BOUNDARIES["base"])
    newton = Newton(residual, w, fixed=list(base.get_boundary_values()))

    start = time.process_time()
    reached, slope = 0.0, np.zeros(space.dim())
    for fraction in LOADS:
        before = newton.x.array_r.copy()
        load.assign(fraction)
        newton.x.setArray(before + (fraction - reached) * slope)
        newton.solve(ON_THE_WAY if fraction < 1 else AT_THE_END)
        reached, slope = fraction, (newton.x.array_r - before) / (fraction - reached)
    seconds = time.process_time() - start
    w.set_allow_extrapolation(True)
    probes = {f"{name}.displacement_z": float(w(0, 0, z)[2]) for name, z in APEXES.items()}
    print(json.dumps({"seconds": seconds, "unknowns": space.dim(), "probes": probes}))


if __name__ == "__main__":
    main()
