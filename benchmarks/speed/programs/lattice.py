"""The nodes and cells that the peers are given."""

import numpy as np

from benchmarks.speed.programs import PER_BAY, STEP


class Lattice:
    def __init__(self, bays: int) -> None:
        count = bays * PER_BAY + 1
        number = np.arange(count**2).reshape(count, count)
        self.nodes = STEP * np.stack(np.meshgrid(*[np.arange(count)] * 2), axis=-1).reshape(-1, 2)
        self.quads = number[:-1, :-1].reshape(-1, 1) + np.array([0, 1, count + 1, count])
        self.triangles = np.concatenate([self.quads[:, :3], self.quads[:, [0, 2, 3]]])
        self.supports = number[::PER_BAY, ::PER_BAY].ravel()
        self.first_interior = int(number[PER_BAY, PER_BAY])
        self.probed_quad = PER_BAY // 2 * count
        self.probed_triangles = [self.probed_quad, self.probed_quad + len(self.quads)]
        self.areas = np.bincount(self.quads.ravel()) * STEP**2 / 4
