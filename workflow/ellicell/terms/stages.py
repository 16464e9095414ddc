"""How one step of a field is divided into explicit stages of the five-point stencil.

With r = D / spacing², decay k, and the rate s at which cells add, a substep of length h is

    u ← e^(−kh) u + φ (r ∇²u + s)        φ = (1 − e^(−kh)) / k

So decay is exact, and so is the steady state on the grid. Equal substeps never give a negative
value, but their number grows as r. Where r is large, each of a few substeps is instead made of
Runge–Kutta–Legendre stages, whose number grows as √r (Meyer, Balsara and Aslam 2014, J. Comput.
Phys. 257, 594; their first-order scheme).
"""

import math
from decimal import Context, Decimal
from typing import NamedTuple

_PER_RATIO = 4.5  # substeps for each unit of r; 4 is the limit of stability
_PER_DECAY, _MOST_DECAY = 25, 4  # substeps for each unit of k, up to this k
_LEGENDRE_SUBSTEPS = 16


class Stages(NamedTuple):
    """A step of a field: so many equal `substeps`, and so many stages in `each`."""

    substeps: int
    each: int
    ratio: float
    decay: float

    @property
    def total(self) -> int:
        return self.substeps * self.each

    def weights(self) -> list[tuple[float, float, float, float]]:
        """Return each stage's weights.

        They are those of a square, of its four neighbours, of the source, and of the square's value
        two stages before.
        """
        (kept, phi), count = _decay_factors(self.decay, self.substeps), self.each
        if count > 1:  # the second factor gives the stages together the decay of a substep
            phi *= 1 + phi * self.decay * (count - 1) * (count + 2) / (4 * count * (count + 1))
            phi *= 2 / (count * (count + 1))
            kept = 1 - phi * self.decay
        own, side = kept - 4 * self.ratio * phi, self.ratio * phi
        growths = [(2 * stage - 1) / stage for stage in range(1, count + 1)]
        return [(mu * own, mu * side, mu * phi, 1 - mu) for mu in growths]


def _decay_factors(decay: float, substeps: int) -> tuple[float, float]:
    """Return e^(−kh) and φ. `decimal` gives the same bits on every machine, and libm may not."""
    if decay / substeps < 1e-20:
        return 1.0, 1 / substeps
    exact = Context(prec=50)
    kept = exact.exp(Decimal(-decay / substeps))
    return float(kept), float(exact.subtract(1, kept)) / decay


def equal_substeps(ratio: float, decay: float) -> Stages:
    """Return the fewest substeps of one stage that are accurate, and have no negative weight."""
    for_decay = _PER_DECAY * min(decay, _MOST_DECAY) if ratio else 0
    substeps = math.ceil(max(1, _PER_RATIO * ratio, for_decay))
    while True:
        kept, phi = _decay_factors(decay, substeps)
        if 4.25 * ratio * phi <= kept:
            return Stages(substeps, 1, ratio, decay)
        substeps *= 2


def fewest_stages(ratio: float, decay: float) -> Stages:
    """Return the Legendre stages of a step, or the equal substeps if those are no more."""
    substeps = math.ceil(max(_LEGENDRE_SUBSTEPS, _PER_DECAY * min(decay, _MOST_DECAY)))
    needed = (_PER_RATIO * ratio + decay) / substeps  # n stages go as far as n (n + 1) / 2 substeps
    count = math.ceil((math.sqrt(1 + 8 * needed) - 1) / 2)
    legendre, equal = Stages(substeps, count, ratio, decay), equal_substeps(ratio, decay)
    return (
        legendre if count > 1 and decay <= _MOST_DECAY and legendre.total < equal.total else equal
    )
