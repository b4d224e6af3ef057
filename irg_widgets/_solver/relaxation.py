"""Many applications of B for the price of one: policy iteration on the dual bounds.

Let h(λ) be the height of a self-generating set in direction λ. With its multipliers frozen, the
dual bound of a profile is a *proof* of the form  constant + Σ h(c),  and h(λ) is at most the
largest proof among the profiles. As h is sublinear, each h(c) is at most a weighted sum of h at the
two traced directions beside c. What is left is a small monotone system in the traced heights.
Every sweep through it keeps them upper bounds, and costs about a hundredth of an application of B.

A row of `proofs` holds the number of its cut, the constant, and then the vectors c. Profiles that
needed no program are summed up in the cut's *floor*, their best stage payoff.
"""

from typing import NamedTuple

import numpy as np

from .._jit import Floats, Ints, kernel

_OUTWARD = 2e-15  # Added to each proof, to cover the rounding in its sum.
_BOTTOM = -4.0  # Lower heights say no more than this one does: that the set is empty.
_SETTLED = 0.01  # Stop when a sweep moves the heights by this share of what the first one did.


class _System(NamedTuple):
    """Proof r says: height[cut[r]] ≤ constant[r] + Σ weight[e] · height[source[e]]."""

    cut: Ints
    constant: Floats
    end: Ints  # The entries e of proof r run from end[r − 1] to end[r].
    source: Ints
    weight: Floats


@kernel
def _interpolate(cuts: Floats, order: Ints, angles: Floats, proofs: Floats, out: _System) -> None:
    """Write each vector c as weights on the traced directions on either side of it."""
    entries = 0
    for r in range(len(proofs)):
        cut, first, own = out.cut[r], entries, 0.0
        for column in range(2, proofs.shape[1], 2):
            x, y = proofs[r, column], proofs[r, column + 1]
            if abs(x) + abs(y) < 1e-100:
                continue
            slope = y / (abs(x) + abs(y))
            angle, low, high = slope if x > 0.0 else 2.0 - slope, -1, len(order)
            while high - low > 1:
                middle = (low + high) >> 1
                low, high = (middle, high) if angles[middle] < angle else (low, middle)
            i, j = order[low], order[high if high < len(order) else 0]
            past, short = cuts[i, 0] * y - cuts[i, 1] * x, x * cuts[j, 1] - y * cuts[j, 0]
            share = 0.0 if past <= 0.0 else 1.0 if short <= 0.0 else past / (past + short)
            a = cuts[i, 0] + share * (cuts[j, 0] - cuts[i, 0])
            b = cuts[i, 1] + share * (cuts[j, 1] - cuts[i, 1])
            size = (x * a + y * b) / (a * a + b * b)
            for side in range(2):
                source, weight = (j, size * share) if side else (i, size * (1.0 - share))
                if source == cut and own + weight < 1.0 - 1e-7:
                    own += weight
                elif weight > 0.0:
                    out.source[entries], out.weight[entries] = source, weight
                    entries += 1
        # h ≤ rest + own · h is solved for h at once.
        out.constant[r], out.end[r] = (proofs[r, 1] + _OUTWARD) / (1.0 - own), entries
        for e in range(first, entries):
            out.weight[e] /= 1.0 - own


@kernel
def _sweep(cuts: Floats, system: _System, sweeps: int) -> None:
    """Lower the heights in place (Gauss-Seidel)."""
    enough = 0.0
    for sweep in range(sweeps):
        r, e, moved = 0, 0, 0.0
        for cut in range(len(cuts)):
            height = cuts[cut, 3] + _OUTWARD if cuts[cut, 3] > _BOTTOM else _BOTTOM
            while r < len(system.cut) and system.cut[r] == cut:
                total = system.constant[r]
                while e < system.end[r]:
                    total += system.weight[e] * cuts[system.source[e], 2]
                    e += 1
                height = total if total > height else height
                r += 1
            if height < cuts[cut, 2]:
                moved += cuts[cut, 2] - height
                cuts[cut, 2] = height
        if sweep == 0:
            enough = _SETTLED * moved
        if moved <= enough:
            return


def relax(cuts: Floats, proofs: Floats, delta: float) -> Floats:
    """Deeper cuts in the same directions, which must include those of the four axes."""
    x, y = cuts[:, 0], cuts[:, 1]
    slopes = y / (np.abs(x) + np.abs(y))
    angles = np.where(x > 0, slopes, 2 - slopes)
    order, n = angles.argsort(), len(proofs)
    system = _System(
        cut=proofs[:, 0].astype(np.int64),
        constant=np.empty(n),
        end=np.empty(n, np.int64),
        source=np.empty(proofs.size, np.int64),
        weight=np.empty(proofs.size),
    )
    _interpolate(cuts, order, angles[order], proofs, system)
    deeper = cuts.copy()
    _sweep(deeper, system, min(round(4 / (1 - delta)), 100_000))
    return deeper
