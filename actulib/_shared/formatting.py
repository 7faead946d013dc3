"""Numbers and lists as our messages and reports write them."""

from collections.abc import Iterable, Sequence

#: A report lists this many faults, and counts the rest.
FAULTS_LISTED = 20


def spaced(number: float, places: int = 0) -> str:
    """With a space between thousands, and no sign on a zero.

    >>> spaced(1234567.891, 2), spaced(-0.2)
    ('1 234 567.89', '0')
    """
    return f"{number:z,.{places}f}".replace(",", " ")


def percent(fraction: float) -> str:
    return f"{100 * fraction:.4g}%"


def listed(texts: Iterable[str], most: int = 30, *, whole: bool = False) -> str:
    """The first few texts, in quotes and cut short unless ``whole``, and how many more there are.

    >>> listed(["age", "qx", "lx"], most=2)
    "'age', 'qx' and 1 more"
    """
    quoted = [repr(text if whole else text[:40]) for text in texts]
    if len(quoted) <= most:
        return ", ".join(quoted)
    return f"{', '.join(quoted[:most])} and {spaced(len(quoted) - most)} more"


def fault_report(source: str, first: Sequence[str], count: int) -> str:
    """The ``first`` of a file's ``count`` faults, or nothing if it has none."""
    if count < 2:
        return "".join(f"{source}, {fault}" for fault in first)
    lines = [f"{source} has {spaced(count)} faults:", *first]
    if count > len(first):
        lines.append(f"and {spaced(count - len(first))} more")
    return "\n  ".join(lines)
