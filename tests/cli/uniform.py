"""A cube under a uniform deformation, and the stress of an energy by differences."""
import numpy as np

CUBE = """
mesh:
  box: {size: [1, 1, 1], cells: [1, 1, 1], element: hex}
fibres: {fibre: [2, 2, 1], sheet: [-2, 1, 2]}
mechanics:
  material: {model: neo-hooke, mu: 3, bulk: 20, isochoric: true}
output:
  probes: {p: [0.3, 0.6, 0.4]}
"""
FIBRE, SHEET = np.array([2, 2, 1]) / 3, np.array([-2, 1, 2]) / 3
NORMAL = np.cross(FIBRE, SHEET)
FRAME = np.array([FIBRE, SHEET, NORMAL])
ONE = np.eye(3)
GENERAL = np.array([[1.15, 0.06, -0.04], [0.1, 1.02, 0.03], [0.02, -0.05, 0.93]])
FORMULATIONS = ["displacement", "taylor-hood", "three-field"]


def held_at(gradient, times="1"):
    """The setting that gives the whole boundary this deformation gradient."""
    return {"mechanics.boundary": [
        {"at": "all", "displacement": f"{times} * {(gradient - ONE).tolist()} * [x, y, z]"}]}


def stress_of(run):
    """The Kirchhoff stress in the last row."""
    probes = run.probes

    def component(i, j):
        names = [f"p.stress_{i}{j}", f"p.stress_{j}{i}"]
        return next((probes[name][-1] for name in names if name in probes), 0)
    return np.array([[component(i, j) for j in "xyz"] for i in "xyz"])


def kirchhoff(energy, gradient, step=1e-4):
    """dW/dF F^T, by differences of fourth order."""
    def slope(unit):
        def across(h):
            return energy(gradient + h * unit) - energy(gradient - h * unit)
        return (8 * across(step) - across(2 * step)) / (12 * step)
    return np.array([[slope(np.outer(a, b)) for b in ONE] for a in ONE]) @ gradient.T


def isochoric(gradient):
    return gradient / np.cbrt(np.linalg.det(gradient))


def cube_energy(gradient):
    """Of the material of CUBE."""
    return 1.5 * (np.sum(isochoric(gradient)**2) - 3) + 10 * (np.linalg.det(gradient) - 1)**2
