"""A formula with its verdict and its steps."""

from collections.abc import Sequence
from html import escape

from actulib.edition.ledger import Formula
from actulib.edition.markup.pieces import badge, details, exhibit, maths, small, text
from actulib.edition.steps import Line


def proof(entry: Formula, lines: Sequence[Line] = (), given: str | None = None) -> str:
    return exhibit(proof_body(entry, text(entry.label), lines, given), entry.anchor, "formula")


def proof_body(
    entry: Formula, label: str, lines: Sequence[Line] = (), given: str | None = None
) -> str:
    """``given`` takes the place of the entry's facts, where some of them stand beside the lines."""
    ours = " (our derivation)" if entry.source == "ours" else ""
    verdict = badge(entry.verdict, f"{entry.verdict} {entry.flag}".strip())
    heading = f"<strong>{label}</strong>{ours}: {text(entry.claim)} {verdict}"
    parts = [f'<p class="title">{heading}</p>']
    if entry.corrected:
        parts += [small("As stated:"), maths(entry.stated)]
        parts += [small("Corrected:"), maths(entry.corrected)]
    elif lines:
        parts.append(_aligned(lines))
    elif entry.stated:
        parts.append(maths(entry.stated))
    if facts := entry.given if given is None else given:
        parts.append(f'<p class="given">Given {text(facts)}.</p>')
    if entry.note:
        note = small(text(entry.note))
        parts.append(details("Test case", note) if entry.verdict == "proved" else note)
    return "\n".join(parts)


def _aligned(lines: Sequence[Line]) -> str:
    """A table, because JupyterLab would drop the styles of a grid."""
    rows: list[str] = []
    for line in lines:
        facts = ", ".join(text(fact.words) for fact in line.sourced_facts)
        reason = ": ".join(filter(None, [text(line.reason), facts]))
        left = _inline(rf"\displaystyle {line.left}") if line.left else ""
        sign = "{}= " if line.left or rows else ""
        right = _inline(rf"\displaystyle {sign}{line.right}")
        rows.append(
            f'<tr><td class="left">{left}</td>'
            f'<td class="right" style="text-align:left">{right}</td>'
            f'<td class="reason" style="text-align:left">{reason}</td></tr>'
        )
    body = "\n".join(rows)
    return f'<div class="scroll" tabindex="0"><table class="steps">\n{body}\n</table></div>'


def _inline(tex: str) -> str:
    return f"\\({escape(tex, quote=False)}\\)"
