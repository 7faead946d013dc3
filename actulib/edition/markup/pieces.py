"""Text, numbers, marks, grids and folds."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from html import escape
from itertools import groupby, zip_longest

from actulib.edition.failures import Failure
from actulib.edition.ledger import Figure, Formula
from actulib.edition.mistakes import Mistake

MARKS = {
    "exact": "✓",
    "rounding": "≈",
    "erratum": "✗",
    "unexplained": "?",
    "input": "○",
    "proved": "✓",
    "checked": "≈",
    "refuted": "✗",
    "misprinted": "≠",
    "definition": "≡",
    "assumed": "○",
    "differs": "≠",
}
#: Ink and fill. JupyterLab drops style sheets from outputs but keeps these, in either theme.
_AGREES, _DIFFERS, _DOUBT = ("#005a8f", "#e3f1fa"), ("#a33800", "#fde8d9"), ("#6f3a8f", "#f0e6f7")
_NEUTRAL = ("#48566b", "#eef0f3")
_COLOURS = {
    **dict.fromkeys(["exact", "rounding", "proved", "checked"], _AGREES),
    **dict.fromkeys(["erratum", "refuted", "misprinted", "differs"], _DIFFERS),
    **dict.fromkeys(["input", "definition", "assumed"], _NEUTRAL),
    "unexplained": _DOUBT,
}
_PLURALS = {
    "erratum": "errata",
    "input": "inputs",
    "definition": "definitions",
    "differs": "differ",
}
_FOLD_ABOVE_ROWS = 13
_DOUBTED = "A doubtful reading: it may not be in print."


def text(words: object) -> str:
    """Escape ``words``, keeping ``$...$`` as maths."""
    return re.sub(r"\$(.+?)\$", r"\\(\1\\)", unbroken(escape(str(words), quote=False)))


def unbroken(words: str) -> str:
    """Keep each number with spaced thousands on one line."""
    return re.sub(r"(?<=\d) (?=\d{3}\b)", "\u00a0", words)


def number(decimal: str) -> str:
    whole, point, fraction = decimal.partition(".")
    return re.sub(r"\B(?=(\d{3})+$)", "\u202f", whole).replace("-", "−") + point + fraction


def row_labels(labels: Sequence[str]) -> list[str]:
    """Thousands are spaced only where some label is too long for a year, and none is a code."""
    digits = [label for label in labels if label.isdigit()]
    codes = any(label != str(int(label)) for label in digits)
    amounts = not codes and any(len(label) > 4 for label in digits)
    return [number(label) if amounts and label.isdigit() else text(label) for label in labels]


def painted(verdict: str) -> str:
    """The attribute that gives an element its verdict's colours."""
    return 'style="color:{};background-color:{}"'.format(*_COLOURS[verdict])


def badge(verdict: str, words: str = "") -> str:
    label = f"{MARKS[verdict]}\u00a0{words or verdict}"
    return f'<span class="verdict {verdict}" {painted(verdict)}>{label}</span>'


def tally(verdicts: Iterable[str]) -> str:
    counts = Counter(verdicts)
    names = {name: _PLURALS.get(name, name) if counts[name] > 1 else name for name in MARKS}
    return " ".join(badge(v, f"{counts[v]}\u00a0{name}") for v, name in names.items() if counts[v])


def grid(headings: Sequence[str], rows: Iterable[tuple[str, Sequence[str]]]) -> str:
    """A table from plain headings and rows of (label, ``<td>`` cells) already in HTML."""
    rows = list(rows)
    worded = [False, *('"words"' in cell for _, cells in rows[:1] for cell in cells)]
    body = "\n".join(
        f'<tr><th scope="row">{label}</th>{"".join(cells)}</tr>' for label, cells in rows
    )
    return (
        f'<div class="scroll" tabindex="0"><table>\n<thead>{_header(headings, worded)}</thead>\n'
        f"<tbody>\n{body}\n</tbody></table></div>"
    )


def folded(table: str, rows: int, fold: bool | None) -> str:
    if fold or (fold is None and rows > _FOLD_ABOVE_ROWS):
        return details(f"Show all {rows} rows", table, "rows")
    return table


def details(label: str, body: str, kind: str = "checks") -> str:
    return f'<details class="{kind}"><summary>{label}</summary>\n{body}</details>'


def small(html: str) -> str:
    return f"<p><small>{html}</small></p>"


def counted(count: int, thing: str) -> str:
    return f"{number(str(count))} {thing}{'' if count == 1 else 's'}"


def mistake_list(mistakes: Iterable[Mistake], *, doubts: bool = True) -> str:
    """``doubts`` is whether to mark each doubtful reading as one."""
    items = []
    for mistake in mistakes:
        parts = [f"<strong>{text(mistake.title.removesuffix('.'))}.</strong>", text(mistake.effect)]
        if mistake.in_print:
            parts.append(f"<em>{seen_in_print(mistake)}</em>")
        elif doubts and mistake.standing == "doubtful":
            parts.append(f"<em>{_DOUBTED}</em>")
        items.append(f"<li>{' '.join(filter(None, parts))}</li>")
    return "<ul>" + "\n".join(items) + "</ul>"


def seen_in_print(mistake: Mistake) -> str:
    return f"The printed page agrees with our copy: {text(mistake.in_print.removesuffix('.'))}."


def notice(html: str) -> str:
    """A sentence that says that something no longer holds."""
    return f'<p class="notice" {painted("differs")}>{html}</p>'


def failure(failed: Failure) -> str:
    what = f"<strong>{failed.kind.capitalize()} “{text(failed.what)}” no longer holds:</strong>"
    return exhibit(notice(f"{what} {escape(failed.message, quote=False)}"))


def maths(tex: str) -> str:
    return f'<div class="scroll">\\[{escape(tex, quote=False)}\\]</div>'


def exhibit(body: str, identifier: str = "", kind: str = "") -> str:
    attribute = f' id="{identifier}"' if identifier else ""
    classes = f"exhibit {kind}".strip()
    return f'<div class="{classes}"{attribute}>\n{body}\n</div>'


def title(html: str, subtitle: str = "") -> str:
    small = f"<br><small>{text(subtitle)}</small>" if subtitle else ""
    return f'<p class="title"><strong>{html}</strong>{small}</p>'


def address(entry: Figure | Formula) -> str:
    """Where an entry stands in its chapter, from a page in ``book/``."""
    return f"../notebooks/{entry.paper}.html#{entry.anchor}"


def link(entry: Figure | Formula, words: str) -> str:
    return f'<a href="{address(entry)}">{text(words)}</a>'


def _header(headings: Sequence[str], worded: Sequence[bool]) -> str:
    """Headings written "Group / name" share a cell in a second row above them."""
    if not any(headings):
        return ""
    split = [heading.rpartition(" / ") for heading in headings]
    starts = ('<th scope="col">', '<th scope="col" class="words">')
    names = "".join(
        f"{starts[bool(words)]}{text(name)}</th>"
        for (_, _, name), words in zip_longest(split, worded)
    )
    if not any(group for group, _, _ in split):
        return f"<tr>{names}</tr>"
    groups = "".join(
        f'<th class="group" colspan="{len(list(members))}">{text(group)}</th>'
        for group, members in groupby(group for group, _, _ in split)
    )
    return f"<tr>{groups}</tr>\n<tr>{names}</tr>"
