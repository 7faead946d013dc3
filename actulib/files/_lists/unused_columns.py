"""Warnings of unused columns whose names or words suggest that they would change the answer."""

import re
import shlex
from dataclasses import replace
from difflib import get_close_matches

import numpy as np
import pyarrow.compute as pc

from actulib._shared.types import Floats
from actulib._shared.vocabulary import COLUMNS, gist, key, words
from actulib.files._cells.aligned import is_number
from actulib.files._cells.column import Column, matching
from actulib.files._cells.numbers import read_numbers

#: Patterns for a header's words, and what the calculation does instead of using that column.
Caveats = dict[str, str]

_SEX = r"\b(sexe?|gender|geschlecht)\b|smok|fumeur|raucher"
_STATUS = (
    r"(?<!marital )(?<!marital)status|statut\b|\betat\b|(?<!e)lapse|cancel|storn|resili|annul"
    r"|paid ?up|beitragsfrei|terminat|surrendered|matured|expired|\b(in)?active\b|\bin ?force$"
    r"|\bexit|(surrender|death) ?date|date (of )?(surrender|death)|abgang|kue?ndig|sortie"
)
_LEAVE_OUT = ". To leave rows out, say --where COLUMN=VALUE (where= in Python)"

POLICIES: Caveats = {
    r"freq|fractionnement|periodicit|zahl(ungs)?weise|(pay|prem)\w* mode|^mode$|instal+ment"
    r"|^(monthly|quarterly|mensuel|monatlich)$": (
        "Premiums and annuities are valued as yearly: no other frequency is modelled"
    ),
    r"joint|second|spouse|partner|(age|alter|sexe?|life|tete|vp) ?2\b|\b2(e|nd|eme)\b|zweite": (
        "Each policy is valued on one life: a second life is not modelled"
    ),
    rf"{_SEX}|\b(table|tafel)\b|\b(risk|uw) class": (
        "It has no say in the life table. For a table for each of its values, say --by "
        "(by= in Python)"
    ),
    _STATUS: f"Every policy is valued as in force, on its original terms{_LEAVE_OUT}",
    r"bonus|with profit|participation|ue?berschuss|escalat|index|revalori|dynamik"
    r"|(de|in)creas|reducing|decroiss|fallend": (
        "The sum assured is valued as level: bonuses, indexation and decreasing sums are not "
        "modelled"
    ),
    r"extra mort|\brat(ing|ed)\b|loading|surprime|surmortalit|zuschlag": (
        "Every life is valued at the table's rates: extra mortality is not modelled"
    ),
    r"interest|\btaux\b|zins": "One rate of interest applies to every policy",
    r"reinsur|reassur|ceded|\bcede|rue?ckvers": "Values are before reinsurance",
    r"duration|issue date|date (of )?issue": (
        "The duration was taken from another column. To choose, say --column, or --at for an "
        "issue date (columns= or at= in Python)"
    ),
}
PORTFOLIO: Caveats = {
    rf"{_SEX}|\b(age|qx?)\b|alter\b|mortalit|sterb": "One rate of mortality applies to every life",
    r"reserve|provision|deckungskapital|at risk": "The whole sum assured is taken to be at risk",
    _STATUS: f"Every policy is taken to be in force{_LEAVE_OUT}",
}
COVERS: Caveats = {
    _STATUS: f"Every cover is taken to run to its end{_LEAVE_OUT}",
    r"freq|fractionnement|periodicit|zahl(ungs)?weise|instal+ment": (
        "The premium is taken to be that of the whole period, not an instalment"
    ),
    r"commission|brokerage|courtage|provision|\bshare\b|quote ?part|anteil"
    r"|reinsur|reassur|rue?ckvers|ceded": ("The whole premium is spread, with nothing taken off"),
}
CLAIMS: Caveats = {
    r"deductible|franchise|selbstbehalt|recover|recours|regress|outstanding|reserve": (
        "The amount is taken to be each claim's whole and final cost"
    ),
}

# Words that hint at one of our columns, in a file where none was found.
_HINTS = {
    "count": r"\b(counts?|cnt|nb|nbr|nombre|weight|poids|gewicht|lives|qty|quantity)\b|anzahl"
    r"|stue?ck|^(n|number)$|^(no|num|number) (of )?pol|\b(n?pols|policies|contracts|units)\b"
    r"|^(n|nb|no|num)(pol|lives)|(pol|policy|head|claim)count",
    "currency": r"\b(curr?|ccy|currency|devise)\b|wae?hrung",
    "premium_term": r"(prem|pay|prime|prae?mie|beitrag|zahl).*(te?rm|years|period\b|dauer|duree)"
    r"|duree.*(pai|prime|cotis)|single prem|prime unique|einmal",
}
# Whatever its header, a column of classes may give itself away by one of these.
_TELLING = re.compile(
    r"(?:de|in)creasing|reducing|escalating|index(?:ed| linked)|with profits?|decroissant|fallend"
    r"|lapsed?|cancell?ed|surrendered|terminated|matured|expired|inactive|paid ?up|storniert"
    r"|resiliee?|annulee?|beitragsfrei|joint(?: life)?|monthly|quarterly|mensuel|monatlich"
)
_SAMPLE, _CLASSES = 1000, 20


def advice_on(
    header: str, column: Column, absent: list[str], caveats: Caveats, filters: bool
) -> str | None:
    """``absent`` are the optional columns that the file lacks. ``filters`` means by ``where``."""
    texts = _some_texts(column)
    if not texts:
        return None
    advice = _meant_as_ours(header, texts, absent) or _caveat(header, texts, caveats)
    # One who has chosen rows by a column needs no telling that it sorts them.
    return None if advice and filters and re.search("--where|--by", advice) else advice


def is_tally(amounts: Floats) -> bool:
    """Whether amounts could head a table of frequencies: each comes once, in order or round."""
    if not 1 < len(amounts) <= _SAMPLE or len(set(amounts.tolist())) < len(amounts):
        return False
    steps = np.diff(amounts)
    return bool((steps > 0).all() or (steps < 0).all() or (amounts % 500 == 0).all())


def advice_on_frequencies(header: str, column: Column) -> str | None:
    """Beside a tally, whole numbers may be counts whatever their header, unless they are labels."""
    if not header or any(gist(header) in names for names in COLUMNS.values()):
        return None
    numbers = read_numbers(replace(column), ambiguous="thousands")
    if not ((numbers >= 0) & (numbers % 1 == 0)).all():
        return None
    numbering = (np.diff(np.sort(numbers)) == 1).all() and len(numbers) > 2
    years = ((numbers >= 1950) & (numbers <= 2100)).all()
    if numbering or years or matching(column.cells, r"^0\d").any():
        return None
    return (
        "If it says how many each row stands for, say "
        f"--column count={shlex.quote(header)} (columns= in Python)"
    )


def _some_texts(column: Column) -> list[str]:
    """All the classes of a column that has few, such as a status; or else its first texts."""
    sample = pc.unique(column.cells[:_SAMPLE])
    held = pc.unique(column.cells) if len(sample) <= _CLASSES else sample
    return held.drop_null()[: 2 * _CLASSES].to_pylist()


def _meant_as_ours(header: str, texts: list[str], absent: list[str]) -> str | None:
    """The advice for a header that is close to an absent column's, as ``Counts`` or ``Qty``."""
    name = " ".join(words(header))
    meant = get_close_matches(key(header), absent, 1, cutoff=0.85) or [
        ours for ours in absent if ours in _HINTS and re.search(_HINTS[ours], name)
    ]
    for ours in meant:
        if ours != "count" or any(map(is_number, texts)):
            return f"Should it be {ours}? Then say --column {ours}={header!r} (columns= in Python)"
    return None


def _caveat(header: str, texts: list[str], caveats: Caveats) -> str | None:
    """What is done in place of using a column such as ``Smoker``, or one that says ``lapsed``."""
    classes = (" ".join(words(text)) for text in texts if text[0].isalpha())
    for sign in (" ".join(words(header)), *filter(_TELLING.fullmatch, classes)):
        for pattern, instead in caveats.items():
            if re.search(pattern, sign):
                return instead
    return None
