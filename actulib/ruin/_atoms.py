"""The amounts that have a chance of their own, such as a treaty's limit, among continuous ones."""

from dataclasses import dataclass

import numpy as np

from actulib._shared.types import Floats


@dataclass(frozen=True, eq=False)
class Atoms:
    """Rising amounts with their chances, which need not add up to 1."""

    amounts: Floats
    chances: Floats

    def excess(self, amount: float) -> float:
        """What they contribute to the expected part above ``amount``."""
        return float(np.maximum(self.amounts - amount, 0) @ self.chances)

    def capped(self, limit: float, others: float) -> "Atoms":
        """Under a limit, which the other amounts reach with the chance ``others``."""
        below = self.amounts < limit
        at_limit = others + self.chances[~below].sum()
        return Atoms(
            np.append(self.amounts[below], limit), np.append(self.chances[below], at_limit)
        )

    def scaled(self, factor: float) -> "Atoms":
        """In another unit."""
        return Atoms(self.amounts * factor, self.chances)

    def ends(self) -> tuple[float, float, float]:
        """The chance of zero, then the largest amount, and its chance unless it is that zero."""
        largest = float(self.amounts.max(initial=0))
        of_largest = float(self.chances[-1]) if largest else 0.0
        return float(self.chances[self.amounts == 0].sum()), largest, of_largest


NO_ATOMS = Atoms(np.zeros(0), np.zeros(0))
