"""A paper's mistakes, with the author's kept apart from the doubtful readings of our copy."""

from collections.abc import Sequence

from actulib.edition.markup.pieces import counted, details, exhibit, mistake_list, title
from actulib.edition.mistakes import Mistake

#: What to call a mistake of each `Mistake.standing`, after its number. The author's come first.
_NAMES = {
    "author": ("mistake", " of the author’s"),
    "in print": ("mistake", " seen in print, the author’s or the printer’s"),
    "": ("mistake", ""),
    "doubtful": ("doubtful reading", " of our copy"),
}


def mistakes_in_words(mistakes: Sequence[Mistake]) -> str:
    if not mistakes:
        return "We find no mistake"
    groups = _by_standing(mistakes)
    found = [_named(standing, len(group)) for standing, group in groups.items()]
    if "author" not in groups and "" not in groups:
        found.insert(0, "no mistake that is surely the author’s")
    weighty = sum(mistake.changes_conclusion for mistake in mistakes)
    verb = "make" if weighty > 1 else "makes"
    return f"We find {', and '.join(found)}. {weighty or 'None'} {verb} a stated claim false"


def mistake_summary(mistakes: Sequence[Mistake]) -> str:
    """Those that make a stated claim false are in view, and the rest folded by their standing."""
    parts = [title(mistakes_in_words(mistakes))]
    if weighty := [each for each in mistakes if each.changes_conclusion]:
        parts.append(mistake_list(weighty))
    slight = [each for each in mistakes if not each.changes_conclusion]
    for standing, group in _by_standing(slight).items():
        label = _named(standing, len(group))
        if any(each.standing == standing for each in weighty):
            label = label.replace(" ", " more ", 1)
        parts.append(details(label, mistake_list(group, doubts=False)))
    return exhibit("\n".join(parts))


def _by_standing(mistakes: Sequence[Mistake]) -> dict[str, list[Mistake]]:
    groups = {name: [each for each in mistakes if each.standing == name] for name in _NAMES}
    return {name: group for name, group in groups.items() if group}


def _named(standing: str, count: int) -> str:
    noun, whose = _NAMES[standing]
    return counted(count, noun) + whose
