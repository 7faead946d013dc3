"""Naming the tables of a file by what sets each apart, and picking one by its name."""

import re
from collections import Counter
from collections.abc import Sequence

from actulib.files._cells.address import address
from actulib.files._tables.candidate import Candidate
from actulib.files._tables.finding.vocabulary import SEX, says, subscript, words

_LONGEST_PHRASE = 50


def unique_names(candidates: Sequence[Candidate]) -> list[str]:
    """A name for each of several tables. Titles go into it only for what they add."""
    labels = _without_common(_with_sexes(candidates))
    titles = _without_common([_phrases(candidate.titles) for candidate in candidates])
    everywhere = set.intersection(*(set(words(" ".join(phrases))) for phrases in titles))
    names = []
    for candidate, own, phrases in zip(candidates, labels, titles, strict=True):
        telling = _with_new_words(phrases, known=everywhere | set(words(" ".join(own))))
        chosen = [*telling, *own] or phrases or [*candidate.titles, *candidate.labels][-1:]
        names.append(", ".join(dict.fromkeys(chosen)))
    names = _told_apart(names, [_start(candidate) for candidate in candidates])
    return _told_apart(names, [f"table {n + 1}" for n in range(len(candidates))])


def _with_new_words(phrases: list[str], known: set[str]) -> list[str]:
    """The phrases that add a word to what is known, with a long one cut down to such words."""
    telling = []
    for phrase in phrases:
        if fresh := set(words(phrase)) - known:
            short = " ".join(word for word in phrase.split() if fresh & set(words(word)))
            telling.append(phrase if len(phrase) <= _LONGEST_PHRASE else short)
            known = known | fresh
    return telling


def _told_apart(names: list[str], suffixes: list[str]) -> list[str]:
    """The names, with its suffix after each that is empty or has the words of another."""
    counts = Counter(tuple(words(name)) for name in names)
    return [
        name
        if name and counts[tuple(words(name))] == 1
        else ", ".join(filter(None, [name, suffix]))
        for name, suffix in zip(names, suffixes, strict=True)
    ]


def _start(candidate: Candidate) -> str:
    line = candidate.place and (*candidate.place.years, candidate.place.line)[0]
    return f"from {address(*line.pairs[0][1][1:])}" if line and line.grid.cells else ""


def _with_sexes(candidates: Sequence[Candidate]) -> list[list[str]]:
    """Beside qy, which is for women, qx is for men."""
    letters = ["".join(map(subscript, candidate.labels))[-1:] for candidate in candidates]
    sexes = {"x": ["men"], "y": ["women"]} if {"x", "y"} <= set(letters) else {}
    return [
        [*candidate.labels, *([] if says(SEX, *candidate.labels) else sexes.get(letter, []))]
        for candidate, letter in zip(candidates, letters, strict=True)
    ]


def _phrases(titles: tuple[str, ...]) -> list[str]:
    """Titles cut at their punctuation, but with a period such as 2001 - 2003 as one word."""
    whole = (re.sub(r"(?<=\d{4}) ([-–—/]) (?=\d{2})", r"\1", title) for title in titles)
    return [part.strip() for title in whole for part in re.split(r"[,;:] | [-–—] ", title)]


def _without_common(lists: list[list[str]]) -> list[list[str]]:
    common = set.intersection(*map(set, lists))
    return [[text for text in texts if text not in common] for texts in lists]


def matches(pick: str, texts: dict[str, str]) -> list[str]:
    """The names that ``pick`` may mean: in full, by their words, or by the ``texts`` about them.

    >>> matches("MALE 2020", {"2020, male": "", "2020, female": ""})
    ['2020, male']
    """
    wanted = words(pick)
    held = {
        name: {*words(name), *words(re.sub("(?<=[a-z])(?=[A-Z])", " ", name))} for name in texts
    }
    # A word that no name has may be one that the titles give to all, such as the country.
    around = set(wanted).difference(*held.values())
    tests = (
        lambda name: name == pick,
        lambda name: words(name) == wanted,
        lambda name: sorted(words(name)) == sorted(wanted),
        lambda name: set(wanted) - around <= held[name] and around <= set(words(texts[name])),
    )
    found = (list(filter(test, texts)) for test in (tests if wanted else tests[:1]))
    names = next(filter(None, found), [])
    return _named_outright(set(wanted), names) or names


def _named_outright(wanted: set[str], names: list[str]) -> list[str]:
    """Of several names that fit, the one whose labels the pick gives whole and the rest lengthen.

    So "2030 Men" means "2030, Men, census" and not "2030, Men and women, census".
    """
    whole = [name for name in names if _gives_whole_labels(wanted, name)]
    if len(whole) == 1 and all(set(words(whole[0])) <= set(words(name)) for name in names):
        return whole
    return []


def _gives_whole_labels(wanted: set[str], name: str) -> bool:
    labels = (set(words(label)) for label in name.split(", "))
    return all(label <= wanted for label in labels if label & wanted)


def nested(names: list[str]) -> bool:
    """Whether some name has no word that another lacks, so that adding words may not pick it."""
    held = [set(words(name)) for name in names]
    return any(one < other for one in held for other in held)
