"""The spiral of verify/spiral.yaml in FEniCS: monolithic bidomain electromechanics on Q1 hexahedra.

It shares no code with monocor. Units are mm, ms, mV and kPa.
"""
from collections.abc import Iterator
from typing import Any

import dolfin as df
import numpy as np
from ufl import (And, Identity, as_vector, conditional, derivative, det, dot, exp, ge, grad, inner,
                 inv, le, outer, sqrt, tr)

from newton import Array, Newton

Expr = Any  # UFL has no type information

SIZE, CELLS = (100, 100, 12), (21, 21, 2)
STEPS = [(150, 3.0), (1000, 1.0)]  # how many, and how long
STIMULUS_BOX = (40, -np.inf, -np.inf), (50, 55, np.inf)
PROBES = {"centre": (50, 50, 12), "corner": (100, 100, 12), "side": (25, 75, 6)}
FIELDS = ["displacement_x", "displacement_y", "displacement_z", "phi", "phi_e"]
GAUSS = {"quadrature_degree": 3, "quadrature_rule": "default"}  # two points a direction


def schedule() -> Iterator[tuple[float, float, float]]:
    """The end, the length and the stimulus of every step."""
    start = 0.0
    for count, dt in STEPS:
        for n in range(1, count + 1):
            t = start + n * dt
            yield t, dt, 500 / 12.9 * (440 + 1e-9 < t <= 460 + 1e-9)
        start += count * dt


def strain_energy(F: Expr, f0: Expr, s0: Expr, kappa: Expr) -> Expr:
    def fung(a: float, b: float, strain: Expr) -> Expr:
        return a / (2 * b) * (exp(b * strain**2) - 1)

    J = det(F)
    Cb = J**(-2 / 3) * F.T * F
    return (kappa / 2 * (J - 1)**2 + 0.496 / (2 * 7.21) * exp(7.21 * (tr(Cb) - 3))
            + fung(15.19, 20.42, dot(f0, Cb * f0) - 1) + fung(3.28, 11.18, dot(s0, Cb * s0) - 1)
            + fung(0.66, 9.47, dot(f0, Cb * s0)))


def cell_model(phi: Expr, r_old: Expr, Ta_old: Expr, dt: Expr, k: Expr) -> tuple[Expr, Expr, Expr]:
    """Backward-Euler r and Ta, and the source of phi, as functions of the new phi."""
    alpha, bb, c, gamma, mu1, mu2 = 0.01, 0.15, 8, 0.002, 0.2, 0.3
    v = (phi + 80) / 100
    h, m, q = dt / 12.9, mu1 / (mu2 + v), c * v * (v - bb - 1)
    A, B, C = h * m, 1 + h * (gamma + m * q), r_old - h * gamma * q  # A r^2 + B r = C
    r = 2 * C / (B + sqrt(B * B + 4 * A * C))
    eps = 0.1 + 0.9 * exp(-exp(-phi))
    Ta = (Ta_old + dt * eps * k * (phi + 80)) / (1 + dt * eps)
    return r, Ta, 100 / 12.9 * (c * v * (v - alpha) * (1 - v) - r * v)


class Spiral:
    def __init__(self, cells: tuple[int, int, int] = CELLS) -> None:
        self.cells = cells
        const = df.Constant
        mesh = df.BoxMesh.create([df.Point(0, 0, 0), df.Point(*SIZE)], list(cells),
                                 df.CellType.Type.hexahedron)
        faces = df.MeshFunction("size_t", mesh, 2, 0)
        df.CompiledSubDomain("near(x[2], 0)").mark(faces, 1)
        dx = df.dx(mesh, metadata=GAUSS)
        bottom = df.ds(1, domain=mesh, subdomain_data=faces, metadata=GAUSS)

        V = df.VectorFunctionSpace(mesh, "Lagrange", 1, dim=len(FIELDS))
        Q = df.VectorFunctionSpace(mesh, "DQ", 1, dim=2)  # r and Ta
        w, old, state = df.Function(V), df.Function(V), df.Function(Q)
        self.w, self.old, self.state = w, old, state
        self.dt, self.stim = dt, stim = const(1), const(0)
        test = df.TestFunction(V)
        u, phi, phi_e = as_vector([w[0], w[1], w[2]]), w[3], w[4]
        du, dphi, dphi_e = as_vector([test[0], test[1], test[2]]), test[3], test[4]

        f0, s0 = const((1, 0, 0)), const((0, 1, 0))
        F = Identity(3) + grad(u)
        ff = det(F)**(-2 / 3) * outer(f0, f0)
        Di, De = (d[1] * inv(F) * inv(F).T + (d[0] - d[1]) * ff
                  for d in (const((1.6, 1.5)), const((1.6, 1.5))))
        r, Ta, source = cell_model(phi, state[0], state[1], dt, const(0.07))
        x, (lo, hi) = df.SpatialCoordinate(mesh), map(const, STIMULUS_BOX)
        for i in range(3):
            stim = conditional(And(ge(x[i], lo[i]), le(x[i], hi[i])), stim, 0)
        spring = const((0.044, 0.044, 4.4))
        residual = (derivative(strain_energy(F, f0, s0, const(100.0)) * dx, w, test)
                    + inner(Ta * F * ff, grad(du)) * dx
                    + sum(spring[i] * u[i] * du[i] for i in range(3)) * bottom
                    + ((phi - old[3]) / dt - source - stim) * dphi * dx
                    + dot(Di * grad(phi + phi_e), grad(dphi)) * dx
                    + dot(Di * grad(phi) + (Di + De) * grad(phi_e), grad(dphi_e)) * dx)

        # FFC has no quadrature element on hexahedra. A discontinuous Q1 function has one dof per
        # Gauss point, so projecting with that same rule stores the Gauss-point values exactly.
        q = df.TestFunction(Q)
        self.projection = df.LocalSolver(dot(df.TrialFunction(Q), q) * dx,
                                         (r * q[0] + Ta * q[1]) * dx)
        self.projection.factorize()
        self.new_state = df.Function(Q)

        # dof[i, j, k, field] on the structured grid
        ijk = np.rint(V.tabulate_dof_coordinates() / SIZE * cells).astype(int)
        self.dof = np.empty([n + 1 for n in cells] + [len(FIELDS)], dtype=int)
        for field in range(len(FIELDS)):
            dofs = np.array(V.sub(field).dofmap().dofs())
            self.dof[(*ijk[dofs].T, field)] = dofs
        self.mean_phi_e = df.assemble(dphi_e * dx).get_local() / np.prod(SIZE)

        start = np.zeros(V.dim())
        start[self.dof[..., 3]] = -80
        start[self.dof[0, ..., 3]] = -40
        w.vector()[:] = start
        self.newton = Newton(residual, w, fixed=[self.dof[0, 0, 0, 4]])

    def begin_step(self, dt: float, stimulus: float) -> None:
        self.dt.assign(dt)
        self.stim.assign(stimulus)
        self.old.assign(self.w)

    def end_step(self) -> None:
        self.projection.solve_local_rhs(self.new_state)
        self.state.assign(self.new_state)

    def probes(self) -> dict[str, float]:
        """Named as the columns of monocor's probes.csv."""
        from scipy.interpolate import RegularGridInterpolator  # no part of starting up

        x: Array = self.w.vector().get_local()
        nodal = x[self.dof]
        nodal[..., 4] -= self.mean_phi_e @ x
        axes = [np.linspace(0, size, n + 1) for size, n in zip(SIZE, self.cells)]
        values = RegularGridInterpolator(axes, nodal)(list(PROBES.values()))
        return {f"{probe}.{field}": float(value)
                for probe, row in zip(PROBES, values) for field, value in zip(FIELDS, row)}
