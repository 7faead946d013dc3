"""Life tables, aggregate or select, and the ones that come with the package."""

from __future__ import annotations  # or Shift-Tab would spell ArrayLike out

import tomllib
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import lru_cache
from pathlib import Path
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from actulib._shared.checks import checked
from actulib._shared.paths import BUNDLED, edition_root
from actulib._shared.years import whole_years
from actulib.laws import Makeham

__all__ = ["LifeTable", "SelectTable", "bundled", "bundled_names"]


def _column(name: str, values: ArrayLike, first_age: int, at_most: float) -> NDArray[np.float64]:
    """A copy of a column of a table, with any impossible entry named by its age."""
    column = np.array(values, dtype=float)
    if column.ndim != 1 or not column.size:
        raise ValueError(f"{name} must hold one figure for each age, not shape {column.shape}")
    possible = np.isfinite(column) & (column >= 0) & (column <= at_most)
    if not possible.all():
        at = int(np.argmin(possible))
        limits = "between 0 and 1" if at_most == 1 else "finite and at least 0"
        raise ValueError(f"{name} must be {limits}, not {column[at]:.12g} at age {first_age + at}")
    return column


@dataclass(frozen=True, eq=False)
class LifeTable:
    """An aggregate life table: one rate of mortality for each year of age.

    The table ends at its first rate of 1, so that everyone in it dies.

    Parameters
    ----------
    q
        The probability of dying within the year, at consecutive ages.
    first_age
        The age of the first rate.
    close
        What to do if no rate is 1. By default that is an error. If true, those who outlive the
        rates die in the first year of age that has none.
    radix
        The number living at the first age. It scales the commutation columns and nothing else.
    name
        What messages call the table.

    Examples
    --------
    >>> table = LifeTable([0.1, 0.5], first_age=60, close=True, radix=1000)
    >>> table.last_age, table.living([60, 61, 62])
    (62, array([1000.,  900.,  450.]))
    """

    q: NDArray[np.float64] = field(repr=False)
    first_age: int = 0
    close: bool = field(default=False, kw_only=True, repr=False)
    radix: float = field(default=100_000, kw_only=True, repr=False)
    name: str = field(default="", kw_only=True)

    def __post_init__(self) -> None:
        first_age = int(whole_years("first_age", self.first_age))
        checked("radix", self.radix, above=0)
        q = _column("q", self.q, first_age, at_most=1)
        if self.close:
            q = np.append(q, 1.0)
        if q.max() < 1:
            raise ValueError(
                f"the table ends at age {first_age + q.size - 1} with lives still in it "
                f"(q = {q[-1]:.6g}): end it with q = 1 or l = 0, or pass close=True"
            )
        q = q[: np.argmax(q) + 1]
        q.flags.writeable = False
        object.__setattr__(self, "q", q)
        object.__setattr__(self, "first_age", first_age)
        whole_years("the last age", self.last_age)

    @classmethod
    def from_living(
        cls, living: ArrayLike, first_age: int = 0, *, close: bool = False, name: str = ""
    ) -> Self:
        """A table from the numbers living, which end at 0 unless ``close`` is true.

        >>> LifeTable.from_living([100, 80, 20, 0], first_age=90).q
        array([0.2 , 0.75, 1.  ])
        """
        lives = _column("l", living, first_age, at_most=np.inf)
        deaths = -np.diff(lives)
        if (deaths < 0).any():
            at = int(np.argmax(deaths < 0)) + 1
            raise ValueError(
                f"l rises from {lives[at - 1]:.12g} to {lives[at]:.12g} at age {first_age + at}"
            )
        if lives[0] == 0:
            raise ValueError(f"l must be above 0 at the first age, {first_age}")
        q = deaths[lives[:-1] > 0] / lives[:-1][lives[:-1] > 0]
        return cls(q, first_age, close=close, radix=float(lives[0]), name=name)

    @classmethod
    def from_law(
        cls,
        law: Callable[[NDArray[np.float64]], ArrayLike],
        first_age: int = 0,
        last_age: int = 130,
        *,
        name: str = "",
    ) -> Self:
        """A table from any function that gives the numbers living at an array of ages.

        It closes at ``last_age``, or sooner if the law leaves nobody alive.
        :mod:`actulib.laws` has the classical laws.

        >>> LifeTable.from_law(lambda age: 86 - age, first_age=12).last_age
        85
        """
        whole_years("last_age", last_age, at_least=int(whole_years("first_age", first_age)) + 1)
        ages = np.arange(first_age, last_age + 1, dtype=float)
        lives = np.maximum(law(ages), 0)
        lives[np.cumsum(lives == 0) > 0] = 0  # A formula may come back to life past its root.
        return replace(cls.from_living(lives, first_age, close=True, name=name), radix=100_000)

    @property
    def last_age(self) -> int:
        """The last age at which anyone is alive."""
        return self.first_age + self.q.size - 1

    @property
    def entry_ages(self) -> range:
        """The ages at which a life can enter, which are all those of the table."""
        return range(self.first_age, self.last_age + 1)

    @property
    def select_period(self) -> int:
        """The years for which the age at entry matters, which is 0."""
        return 0

    def rate(self, age: ArrayLike) -> NDArray[np.float64]:
        """The probability of dying within a year of ``age``."""
        return self.q[self._position(age)]

    def living(self, age: ArrayLike) -> NDArray[np.float64]:
        """The number living at ``age``, out of the radix."""
        return self.radix * np.cumprod(np.append(1, 1 - self.q))[self._position(age)]

    def entered_at(self, entry_age: int) -> LifeTable:
        """The table that a life entering at ``entry_age`` follows from then on."""
        start = int(self._position(entry_age))
        radix = float(self.living(entry_age))
        return replace(self, q=self.q[start:], first_age=entry_age, radix=radix)

    def scaled(self, factor: float) -> LifeTable:
        """A new table with each rate times ``factor``, up to 1. The last rate stays 1."""
        q = np.minimum(self.q[:-1] * checked("factor", factor, at_least=0), 1)
        return replace(self, q=np.append(q, 1.0))

    def _position(self, age: ArrayLike) -> NDArray[np.intp]:
        return whole_years("age", age, self.first_age, self.last_age) - self.first_age


@dataclass(frozen=True, eq=False)
class SelectTable:
    """A select and ultimate table: for some years, mortality depends on the age at entry too.

    Parameters
    ----------
    q
        The select rates: a row for each consecutive age at entry, a column for each policy year.
        Those at or past the last age are not used, and may be NaN.
    first_age
        The age at entry of the first row.
    ultimate
        The table that follows the select period, and that says at what age this one closes.
    name
        What messages call the table.
    closing_age
        The last age, if lives that are still select may outlive the ultimate table.

    Examples
    --------
    >>> table = bundled("american_men")
    >>> table.entered_at(40).rate([40, 41, 45]), table.ultimate.rate([40, 41, 45])
    (array([0.00371, 0.00519, 0.00794]), array([0.00584, 0.00616, 0.00794]))
    """

    q: NDArray[np.float64] = field(repr=False)
    first_age: int
    ultimate: LifeTable
    name: str = field(default="", kw_only=True)
    closing_age: int = field(default=0, kw_only=True, repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "closing_age", int(whole_years("closing_age", self.closing_age)))
        first_age = int(whole_years("first_age", self.first_age, at_most=self.last_age))
        q = np.array(self.q, dtype=float)
        if q.ndim != 2 or not q.size:
            raise ValueError(f"select q must be a grid of entry age by year, not shape {q.shape}")
        if self.ultimate.first_age > first_age + q.shape[1]:
            raise ValueError(
                f"the ultimate table starts at age {self.ultimate.first_age}, but the youngest "
                f"entrants need it from {first_age + q.shape[1]}"
            )
        q = q[: self.last_age - first_age + 1]
        for entry_age, rates in enumerate(q, first_age):
            rates[self.last_age - entry_age :] = 1
            _column(f"q for entry at {entry_age}", rates, entry_age, at_most=1)
        q.flags.writeable = False
        object.__setattr__(self, "q", q)
        object.__setattr__(self, "first_age", first_age)

    @property
    def last_age(self) -> int:
        """The last age at which anyone is alive."""
        return max(self.ultimate.last_age, self.closing_age)

    @property
    def entry_ages(self) -> range:
        """The ages at entry that have select rates."""
        return range(self.first_age, self.first_age + len(self.q))

    @property
    def select_period(self) -> int:
        """The years for which the age at entry matters."""
        return self.q.shape[1]

    def entered_at(self, entry_age: int) -> LifeTable:
        """The table that a life selected at ``entry_age`` follows from then on."""
        age = int(whole_years("entry_age", entry_age, self.first_age, self.entry_ages[-1]))
        later = self.ultimate.q[age + self.select_period - self.ultimate.first_age :]
        return LifeTable(
            np.append(self.q[age - self.first_age], later), age, close=True, name=self.name
        )

    def scaled(self, factor: float) -> SelectTable:
        """A new table with each rate times ``factor``, up to 1. The last rate stays 1."""
        ultimate = self.ultimate.scaled(factor)
        return replace(self, q=np.minimum(self.q * factor, 1), ultimate=ultimate)


def _catalogue() -> dict[str, tuple[Path, dict]]:
    """Each table's folder and entry. A copy of the edition overrides the package, name by name."""
    found: dict[str, tuple[Path, dict]] = {}
    for root in dict.fromkeys((BUNDLED, edition_root())):
        listing = root / "data" / "mortality" / "tables.toml"
        if listing.is_file():
            try:
                entries = _parsed(listing.read_text(encoding="utf-8-sig"))
            except ValueError as error:
                raise ValueError(f"{listing} is not TOML that can be read: {error}") from None
            found |= {name.lower(): (listing.parent, entry) for name, entry in entries.items()}
    return found


# Kept by its text, so that neither another edition nor an edit can be served stale entries.
_parsed = lru_cache(maxsize=4)(tomllib.loads)


def bundled_names() -> tuple[str, ...]:
    """The names that :func:`bundled` knows.

    >>> bundled_names()
    ('hm', 'seventeen_offices', 'af', 'rf', 'duvillard', 'german_offices', 'american_men',
     'standard_ultimate', 'us_2000_male', 'us_2000_female')
    """
    return tuple(_catalogue())


def bundled(name: str) -> LifeTable | SelectTable:
    """One of the edition's life tables, by its short name.

    Inside a copy of the edition, a table comes from that copy's ``data/mortality`` if it is listed
    there. The book's Sources page says where each was published.

    Parameters
    ----------
    name : str
        One of :func:`bundled_names`, such as ``"hm"`` or ``"standard_ultimate"``, in any letter
        case.

    Returns
    -------
    LifeTable or SelectTable
        Yearly rates of mortality. Only ``"american_men"`` is select.

    Examples
    --------
    >>> round(bundled("hm").living(25))
    93061
    """
    key, catalogue = name.lower(), _catalogue()
    if key not in catalogue:
        raise ValueError(f"no bundled table is called {name!r}: try {', '.join(catalogue)}")
    folder, entry = catalogue[key]
    try:
        return _listed_table(folder, key, entry)
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise ValueError(f"the table {key} in {folder} cannot be read: {error}") from None


def _listed_table(folder: Path, key: str, entry: dict) -> LifeTable | SelectTable:
    title = entry.get("title", key)
    if "makeham" in entry:
        law = Makeham(**entry["makeham"])
        return LifeTable.from_law(law, entry["first_age"], entry["last_age"], name=title)
    header, first_age, figures = _figures(folder / f"{key}.csv")
    if header not in ("age,qx", "age,lx"):
        raise ValueError(f"{key}.csv must begin with age,qx or age,lx, not {header!r}")
    build = LifeTable.from_living if header == "age,lx" else LifeTable
    table = build(figures[:, 0], first_age, close=entry.get("close", False), name=title)
    if not entry.get("select"):
        return table
    _, first_age, select = _figures(folder / f"{key}_select.csv")
    return SelectTable(select, first_age, table, name=title)


def _figures(path: Path) -> tuple[str, int, NDArray[np.float64]]:
    """A file's header, its first age, and the columns beside the ages."""
    header, _, body = path.read_text(encoding="utf-8-sig").partition("\n")
    rows = np.loadtxt(body.splitlines(), delimiter=",", ndmin=2)
    if rows.shape[1] < 2 or (np.diff(rows[:, 0]) != 1).any():
        raise ValueError(f"{path.name} must have figures beside ages that rise by one")
    return header.strip(), int(rows[0, 0]), rows[:, 1:]
