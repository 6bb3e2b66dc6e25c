"""Sets the spiral up in FEniCS on a few cells, and stops before its first step."""
from model import Spiral

Spiral((4, 4, 1))
