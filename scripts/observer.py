"""What stands between a known field and its input records: noise, false Doppler velocities, blur and the orbit."""
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import gaussian_filter

Array = NDArray[np.float64]


def speckle(dice: np.random.Generator, shape: tuple[int, ...], width: float) -> Array:
    """Noise of rms 1 that is smooth over `width` pixels."""
    smooth = gaussian_filter(dice.normal(size=shape), width, mode="wrap")
    return np.array(smooth / smooth.std())


@dataclass(frozen=True)
class FalseVelocities:
    """In m/s. The defaults are about as large as in one real Dopplergram of AR 11158."""

    zero: float = 50
    outflow: float = 1600  # Along strong, inclined field, away from its footpoint.
    by_strength: float = 250  # A blueshift that swings between minus and plus this, from 1200 G to 2500 G.
    patchy: float = 100

    def redshift(self, b: Array, sight: Array, seed: int) -> Array:
        """The outflow peaks at one inclination and one strength. The fit's own law has no such form."""
        dice = np.random.default_rng([seed, 0])
        varying, patches = (0.7 * (speckle(dice, b.shape[1:], 1.5) + speckle(dice, b.shape[1:], 6)) for _ in range(2))
        strength = np.maximum(np.linalg.norm(b, axis=0), 1)
        elevation = np.degrees(np.arcsin(b[2] / strength))
        penumbra = np.exp(-((np.abs(elevation) - 15) / 25) ** 2 - np.log(strength / 1200) ** 2)
        outflow = self.outflow * (1 + varying / 2) * penumbra * np.clip(elevation / 5, -1, 1)
        blueshift = outflow * np.einsum("c,cyx->yx", sight, b) / strength
        blueshift += self.by_strength * np.interp(strength, [250, 1200, 2500], [0, -1, 1])
        return np.array(self.zero + self.patchy * patches - blueshift)


@dataclass(frozen=True)
class Observer:
    """Sees a patch that lies `angle` degrees west of disc centre."""

    angle: float = 0
    false: FalseVelocities | None = None
    seed: int = 0
    white: bool = False  # Noise of 30 G along the line of sight and 100 G across it, in place of HMI's.
    blur: bool = False  # Moves 36% of the light into a halo.
    swing: float = 0  # Of |B|, with a period of 12 hours. The series starts where it changes fastest.

    def axes(self) -> Array:
        """The line of sight, and two directions across it."""
        sin, cos = np.sin(np.radians(self.angle)), np.cos(np.radians(self.angle))
        return np.array([[-sin, 0, cos], [cos, 0, sin], [0, 1, 0]])

    def with_hmi_noise(self, seen: Array, dice: np.random.Generator) -> Array:
        """As measured on SHARPs. Neighbouring pixels correlate by 0.55, and weak transverse field often has the wrong sign."""
        strength, across = np.linalg.norm(seen, axis=0), np.hypot(seen[1], seen[2])
        sizes = [np.interp(strength, [150, 400], ends) for ends in ([5, 25], [35, 30], [35, 30])]
        noisy = seen + [size * speckle(dice, strength.shape, 0.65) for size in sizes]
        wrong = dice.random(across.shape) < np.exp(np.interp(across, [100, 175, 350, 600], np.log([0.12, 0.015, 5e-4, 1e-6])))
        noisy[1:, wrong] *= -1
        return np.array(noisy)

    def maps(self, b: Array, v: Array, number: int) -> list[Array]:
        """B, the Doppler velocity and the line of sight of one record. Records are 12 minutes apart."""
        dice, axes = np.random.default_rng([self.seed, 1 + number]), self.axes()
        redshift = -1000 * np.einsum("c,cyx->yx", axes[0], v) + (self.false.redshift(b, axes[0], self.seed) if self.false else 0)
        seen = np.einsum("nc,cyx->nyx", axes, b) * (1 + self.swing * np.sin(2 * np.pi * number / 60))
        if self.blur:
            seen, redshift = (0.64 * gaussian_filter(each, (0, 0.9, 0.9)[-each.ndim:]) +
                              0.36 * gaussian_filter(each, (0, 3, 3)[-each.ndim:]) for each in (seen, redshift))
        if self.white:
            seen += np.array([30, 100, 100])[:, None, None] * dice.normal(size=b.shape)
        else:
            seen = self.with_hmi_noise(seen, dice)
        return [*np.einsum("nc,nyx->cyx", axes, seen), redshift + dice.normal(0, 20, redshift.shape),
                *(np.full(redshift.shape, part) for part in axes[0])]
