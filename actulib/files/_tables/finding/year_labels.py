"""What the labels of a series say of the years since entry."""

import re
from typing import NamedTuple

from actulib.files._cells.notation import folded
from actulib.files._tables.finding.vocabulary import words

_WORD = (
    r"(?:(?:policy ?|select ?|contract ?)?(?:years?|yr|dur[a-z]*\.?)|dauer|[a-z]*jahr|annee|anno|t)"
)
_ONWARDS = r"(?P<onwards> ?\+| (?:and|or) (?:over|more|later)| et plus| und mehr| e oltre)?"
_SELECT_SYMBOL = re.compile(r"[ql] ?[({]*\[ ?[xy](?: ?[-–] ?\d+)? ?\](?: ?\+ ?(?P<year>\d+))?[)}]*")
_ULTIMATE_SYMBOL = re.compile(r"\b[ql] ?[({]*[xy](?: ?\+ ?(?P<ahead>\d+))?(?![a-z])[)}]*")
_NUMBERED = re.compile(
    rf"(?:\b(?:{_WORD}|[ql]x?|d|sel(?:ect)?) ?=? ?|^)(?P<year>1?\d?\d)(?![\d.,/-]){_ONWARDS}$"
)
_ORDINAL = re.compile(
    r"\b(?P<from>ab |from |des la |dal )?(?P<year>\d\d?)"
    rf"(?:st|nd|rd|th|e?re|e|eme|[o°.]) ?{_WORD}\b"
)
_ULTIMATE = re.compile(r"\bult(?:imate|ime|imo)?\b\.?|\bschluss\w*|\bend(tafel|wert)\w*")
_SELECT = re.compile(r"\bsel(?:ect\w*|ekt\w*|ezion\w*)?\b")
_ABOUT_YEARS = re.compile(rf"\b(?:{_WORD}|since|from|entry|issue|in|period|rates?)\b")
_NUMBER = re.compile(r"\d+")
_LATER_AGE = re.compile(r"(?<![^\W\d])[xy] ?\+ ?(\d+)")
_FROM_SIGN = re.compile(r">|≥|⩾|\d ?\+")


class Mark(NamedTuple):
    """A column's year since entry, or None if it is ultimate.

    It is ``explicit`` if it is more than a bare number. ``ahead`` is the 2 of ``qx+2``. It is
    ``guessed`` if it rests on words that we do not know.
    """

    year: int | None
    explicit: bool = True
    ahead: int | None = None
    guessed: bool = False


def normalised(label: str) -> str:
    """A label in lower case, with "2nd year" as "year 2" and "from 3rd year" as "year 3+"."""

    def numbered(found: re.Match[str]) -> str:
        return f"year {found['year']}+" if found["from"] else f"year {found['year']}"

    return _ORDINAL.sub(numbered, folded(label).removesuffix(".0"))


def stem(label: str) -> str:
    """A label without what it says of the years since entry."""
    text = normalised(label)
    for pattern in _SELECT_SYMBOL, _NUMBERED, _ULTIMATE_SYMBOL, _ULTIMATE, _SELECT, _ABOUT_YEARS:
        text = pattern.sub(" ", text)
    left = set(words(text))
    return " ".join(w for w in re.split(r"[\s_]+", label) if words(w) and left >= set(words(w)))


def stem_words(labels: tuple[str, ...]) -> frozenset[str]:
    return frozenset(words(" ".join(map(stem, labels))))


def says_ultimate(labels: tuple[str, ...]) -> bool:
    return any(
        _ULTIMATE.search(text) and not _SELECT.search(text) for text in map(normalised, labels)
    )


def mark_of(labels: tuple[str, ...]) -> Mark | None:
    """What labels say of the year since entry, if anything."""
    texts = [normalised(label) for label in reversed(labels)]
    symbol = next(filter(None, map(_ULTIMATE_SYMBOL.search, texts)), None)
    ahead = int(symbol["ahead"] or 0) if symbol else None
    if ahead or says_ultimate(labels):
        return Mark(None, ahead=ahead)
    for text in texts:
        if found := _SELECT_SYMBOL.search(text):
            return Mark(int(found["year"] or 0))
        if found := _NUMBERED.search(text):
            explicit = not text.isdecimal() and not re.fullmatch(r"[qld]x? ?\d+", text)
            return Mark(None if found["onwards"] else int(found["year"]), explicit)
    if any(map(_SELECT.search, texts)):
        return Mark(0)
    return Mark(None, explicit=False, ahead=0) if symbol else None


def mark_in_any_language(labels: tuple[str, ...]) -> tuple[Mark, tuple[str, ...]] | None:
    """For a last label with one number, as in "Duur 0": its mark, and the labels without it."""
    numbers = _NUMBER.findall("".join(labels[-1:]))
    if len(numbers) != 1 or len(numbers[0]) > 2:
        return None
    return Mark(int(numbers[0]), explicit=False), (*labels[:-1], _NUMBER.sub("#", labels[-1]))


def mark_of_sequel(labels: tuple[str, ...], before: tuple[str, ...], years: range) -> Mark | None:
    """The mark of a column that is for all the years after some, if its labels show that it is.

    ``before`` labels the last of the ``years``. Numbers and signs are enough, so that this holds
    in any language: after durations 0 and 1 comes "x + 2", ">= 2", "> 1" or "2 ou mais".
    """
    own = tuple(label for label in labels if label not in before)
    text = " ".join(map(normalised, own))
    offset = int(found[1]) if (found := _LATER_AGE.search(text)) else None
    if offset == len(years) or says_ultimate(own):
        return Mark(None, explicit=False, ahead=offset)
    numbers = [int(number) for number in _NUMBER.findall(text)]
    is_next = numbers == [years.stop] or (numbers == [years[-1]] and re.search(">(?!=)", text))
    if offset is not None or not is_next:
        return None
    if _FROM_SIGN.search(text):
        return Mark(None, explicit=False)
    # With no sign it must be worded like the column before it, and then some.
    if _without_numbers(before) < _without_numbers(labels):
        return Mark(None, explicit=False, guessed=True)
    return None


def _without_numbers(labels: tuple[str, ...]) -> set[str]:
    return set(words(_NUMBER.sub(" ", " ".join(labels))))
