"""Niederer's slab by fenicsx-beat, tuned. Prints one line of JSON.

It has linear tetrahedra, Godunov's splitting, Crank-Nicolson and generalised Rush-Larsen steps, as
fenicsx-beat's own benchmark does. The tuning: the cell model is gotranx's C, vectorised by the
compiler, and CG starts from the last potential, with Jacobi's preconditioner.
"""
import argparse
import ctypes
import json
import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import beat
import dolfinx
import gotranx
import numpy as np
import ufl
from mpi4py import MPI

CELL = (Path(beat.__file__).parent / "cli/templates/niederer_benchmark"
        / "tentusscher_panfilov_2006_epi_cell.ode")
SIZE, SPACING = [20, 7, 3], 0.2  # mm
CAPACITANCE = 140 * 0.01  # uF/mm^3
ALONG, ACROSS = 0.17 * 0.62 / 0.79 / CAPACITANCE, 0.019 * 0.24 / 0.259 / CAPACITANCE  # mm^2/ms
STIMULUS = 50 / CAPACITANCE  # mV/ms
# Table 2 of Niederer et al. (2011).
START = dict(V=-85.23, Xr1=0.00621, Xr2=0.4712, Xs=0.0095, m=0.00172, h=0.7444, j=0.7045,
             d=3.373e-5, f=0.7888, f2=0.9755, fCass=0.9953, s=0.999998, r=2.42e-8, Ca_i=0.000126,
             R_prime=0.9073, Ca_SR=3.64, Ca_ss=0.00036, Na_i=8.604, K_i=136.89)
FLAGS = "-O3 -ffast-math -march=native -fno-semantic-interposition -fPIC"
LOOP = """
__attribute__((flatten))
void advance(double *restrict all, long n, double dt, const double *restrict p) {
#pragma GCC ivdep
    for (long i = 0; i < n; i++) {
        double before[19], after[19];
#pragma GCC unroll 19
        for (int k = 0; k < 19; k++) before[k] = all[k * n + i];
        generalized_rush_larsen(before, 0, dt, p, after);
#pragma GCC unroll 19
        for (int k = 0; k < 19; k++) all[k * n + i] = after[k];
    }
}
"""


def generate(writer: Any) -> str:
    scheme = gotranx.schemes.Scheme.generalized_rush_larsen
    return str(writer.get_code(gotranx.load_ode(CELL), scheme=[scheme]))


def compile_cell_step() -> Callable[..., Any]:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "cell.c").write_text(generate(gotranx.cli.gotran2c) + LOOP, encoding="utf-8")
        for arguments in f"{FLAGS} -c cell.c", "-shared cell.o -o cell.so -lmvec -lm":
            subprocess.run(["/usr/bin/cc", *arguments.split()], cwd=folder, check=True)
        advance = ctypes.CDLL(f"{folder}/cell.so").advance
    advance.argtypes = [ctypes.c_void_p, ctypes.c_long, ctypes.c_double, ctypes.c_void_p]

    def step(states: Any, t: float, parameters: Any, dt: float) -> Any:
        advance(states.ctypes.data, states.shape[1], dt, parameters.ctypes.data)
        return states
    return step


def diffusion() -> Any:
    mesh = dolfinx.mesh.create_box(MPI.COMM_WORLD, [[0, 0, 0], SIZE],
                                   [round(length / SPACING) for length in SIZE])
    corner = dolfinx.mesh.locate_entities(mesh, 3, lambda x: x.max(axis=0) < 1.5 + 1e-9)
    dx = ufl.Measure("dx", mesh, subdomain_data=dolfinx.mesh.meshtags(mesh, 3, corner, 1))
    clock = dolfinx.fem.Constant(mesh, 0.0)
    stimulus = beat.stimulation.Stimulus(expr=ufl.conditional(ufl.lt(clock, 2), STIMULUS, 0),
                                         dZ=dx, marker=1)
    return beat.MonodomainModel(
        time=clock, mesh=mesh, M=ufl.as_matrix(np.diag([ALONG, ACROSS, ACROSS]).tolist()),
        I_s=stimulus, dx=dx,
        params={"petsc_options": {"ksp_type": "cg", "pc_type": "jacobi", "ksp_rtol": 1e-6,
                                  "ksp_initial_guess_nonzero": True},
                "jit_options": {"cffi_extra_compile_args": ["-O3", "-march=native"]}})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("step", type=float, help="in ms")
    parser.add_argument("steps", type=int)
    arguments = parser.parse_args()

    cell: dict[str, Any] = {}
    exec(generate(gotranx.cli.gotran2py), cell)  # for the order of the states and parameters
    pde = diffusion()
    ode = beat.odesolver.DolfinODESolver(
        v_ode=dolfinx.fem.Function(pde.state.function_space), v_pde=pde.state, num_states=19,
        v_index=cell["state_index"]("V"), fun=compile_cell_step(),
        init_states=cell["init_state_values"](**START),
        parameters=cell["init_parameter_values"](stim_amplitude=0.0))
    solver = beat.MonodomainSplittingSolver(pde=pde, ode=ode)

    start = time.process_time()
    for step in range(arguments.steps):
        solver.step((step * arguments.step, (step + 1) * arguments.step))
    print(json.dumps({"nodes": ode.num_points, "seconds": time.process_time() - start}))


if __name__ == "__main__":
    main()
