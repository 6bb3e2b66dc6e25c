"""Newton's method on MUMPS, and the accelerated iteration that falls back on it."""
from typing import Any

import dolfin as df
import numpy as np
from numpy.typing import NDArray
from petsc4py import PETSc

Array = NDArray[np.float64]

REDUCTION = 1e-6  # of the residual, in each step

df.set_log_level(df.LogLevel.WARNING)
df.parameters["form_compiler"]["representation"] = "uflacs"
df.parameters["form_compiler"]["cpp_optimize"] = True
df.parameters["form_compiler"]["cpp_optimize_flags"] = "-O3 -march=native -fno-math-errno"
PETSc.Options()["mat_mumps_icntl_14"] = 200  # room for delayed pivots


class Newton:
    """Solves residual(w) = 0, holding the dofs in `fixed` at their current values."""

    def __init__(self, residual: Any, w: Any, fixed: list[int]) -> None:
        self.x, self.fixed = df.as_backend_type(w.vector()).vec(), np.asarray(fixed, dtype=np.intc)
        self.F, self.J = df.Form(residual), df.Form(df.derivative(residual, w))
        self.A, self.b = df.PETScMatrix(), df.PETScVector()
        self.residual()
        self.jacobian()
        self.step = self.b.vec().duplicate()
        self.lu = PETSc.PC().create()
        self.lu.setOperators(self.A.mat())
        self.lu.setType("lu")
        self.lu.setFactorSolverType("mumps")

    def residual(self) -> float:
        df.Assembler().assemble(self.b, self.F)
        self.b.vec().array[self.fixed] = 0
        return float(np.linalg.norm(self.b.vec().array_r))

    def jacobian(self) -> None:
        df.Assembler().assemble(self.A, self.J)
        self.A.ident(self.fixed)

    def solve(self, reduction: float) -> None:
        """Backtracks if a step raises the residual, and stops early if round-off is reached."""
        norms = [self.residual()]
        while not norms[-1] <= reduction * norms[0]:
            if len(norms) > 50:
                raise RuntimeError(f"Newton did not converge: {norms}")
            self.jacobian()
            self.lu.setUp()
            if self.lu.getFactorMatrix().getMumpsInfog(1) < 0:
                raise RuntimeError(f"factorisation failed: {norms}")
            self.lu.apply(self.b.vec(), self.step)
            self.x.axpy(-1, self.step)
            norm, length = self.residual(), 1.0
            if np.abs(self.step.array_r).max() < reduction:
                return
            while not norm < norms[-1]:
                length /= 2
                if length < 1e-6:
                    raise RuntimeError(f"line search failed: {norms}")
                self.x.axpy(length, self.step)
                norm = self.residual()
            norms.append(norm)


class Accelerated:
    """Extrapolated guesses, kept factors and Anderson acceleration."""

    def __init__(self, newton: Newton) -> None:
        self.newton, self.x = newton, newton.x
        self.past: list[Array] = [self.x.array_r.copy()]
        self.stale = True

    def norm_at(self, values: Array) -> float:
        self.x.setArray(values)
        return self.newton.residual()

    def solve(self) -> None:
        newton, guess = self.newton, self.past[-1]
        first = newton.residual()
        if len(self.past) == 3:
            ahead = 3 * self.past[2] - 3 * self.past[1] + self.past[0]
            guess = ahead if self.norm_at(ahead) < first else guess
        images: list[Array] = []
        steps: list[Array] = []
        least, best = np.inf, guess
        for iteration in range(27):
            norm = self.norm_at(guess)
            if norm <= max(REDUCTION * first, 1e-8):
                break
            if not norm < 1.5 * least or iteration == 26:
                self.x.setArray(best)
                newton.solve(REDUCTION * first / least)
                images = []
                break
            if norm < least:
                least, best = norm, guess
            if self.stale or len(images) >= 12:
                newton.jacobian()
                newton.lu.setUp()
                self.stale, images, steps = False, [], []
            newton.lu.apply(newton.b.vec(), newton.step)
            steps.append(-newton.step.array_r.copy())
            images.append(guess + steps[-1])
            guess = images[-1]
            if len(images) > 1:
                change = np.diff(steps, axis=0)
                weights = np.linalg.lstsq(change @ change.T, change @ steps[-1], rcond=1e-14)[0]
                guess = guess - weights @ np.diff(images, axis=0)
        self.stale = len(images) > 8
        self.past = self.past[-2:] + [self.x.array_r.copy()]
