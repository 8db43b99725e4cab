"""The energy and helicity rates of a twisted spot that grows and drifts west."""
import numpy as np

import poynting


def field(t: int) -> tuple[poynting.Array, poynting.Array, poynting.Array]:
    x, y = np.meshgrid((np.arange(61) - 30 - 0.3 * t) / 8, (np.arange(49) - 24) / 8)
    spot = (2000 + 50 * t) * np.exp(-x * x - y * y)
    return (x - y) * spot, (x + y) * spot, spot


grid = poynting.Grid(rows=48, cols=60, south=15)
v = poynting.Solver(grid).flct(field(0)[2], field(1)[2], 720)

# As the command does, surround the patch with zeros before the inversion.
padding = poynting.choose_padding(grid)
before, after = (poynting.Snapshot(*(poynting.pad(values, padding) for values in (*field(t), *v))) for t in (0, 1))
result = poynting.Solver(grid.padded(padding)).pdfi(before, after, 720, terms="PFI")
print(f"{result.energy_rate:.12e} erg/s {result.helicity_rate:.12e} Mx^2/s")
