"""Hold every number in a text to what the notebooks compute. ``book/method.md`` has the rules."""

import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

_COMMENT = re.compile(r"<!--\s*(=|~|\?|given:)(.*?)-->", re.S)
_UNITS = "zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen "
_UNITS += "fifteen sixteen seventeen eighteen nineteen"
_TENS = "twenty thirty forty fifty sixty seventy eighty ninety"
_WORDS = {word: Decimal(value) for value, word in enumerate(_UNITS.split())}
_WORDS |= {word: Decimal(10 * value) for value, word in enumerate(_TENS.split(), 2)}
_WORDS |= {"twice": Decimal(2), "half": Decimal("0.5")}
_SCALES = {
    "%": -2,
    "per cent": -2,
    "‰": -3,
    "hundred": 2,
    "thousand": 3,
    "million": 6,
    "billion": 9,
}
_WORD = "|".join(sorted(_WORDS, key=len, reverse=True))
_NUMBER = re.compile(
    r"(?:(?<![\w.])(?P<digits>(?:(?<![\w%)}–-])[−-])?\d+(?:(?:[ \u00a0\u202f]|\\,)\d{3}(?!\d))*"
    rf"(?:\.\d+)?)|\b(?P<words>(?:{_TENS.replace(' ', '|')})-(?:{_WORD})|{_WORD})\b)"
    rf"(?:\s?\\?(?P<scale>{'|'.join(_SCALES)})|\s*\\times\s*10\^\{{?(?P<power>-?\d+)\}}?)?",
    re.I,
)
_LABELS = "tables?|formulas?|equations?|sections?|chapters?|parts?|articles?|exercises?|volume"
_NOT_QUANTITIES = re.compile(
    "|".join(
        [
            r"```.*?```|`[^`]*`|<!--.*?-->|</?[a-z]+(?:\s[^<>$]*)?>|\]\([^)]*\)|https?://\S+|doi:\S+",
            r"(?<![\w\\}])\(\d{1,2}(?:\s?[a-z]+)?['′]?\)",
            rf"(?:\b(?:{_LABELS}|IFRS|SOA|Python|pp?\.|vol\.|no\.|art\.)|§§?)\s*\d+(?:[.–]\d+)?",
            r"^[ >#*]*\d+\.(?=\s|\*)",
            r"\bper\s1(?:00|0?(?:[ \u00a0\u202f]|\\,)000)\b",
            r"\b\d+(?:st|nd|rd|th|e|er)\b",
        ]
    ),
    re.S | re.M | re.I,
)
_MATHS = re.compile(r"\$\$.*?\$\$|\$[^$]*\$", re.S)
# What follows the number in "three slips", "two small errata" or "four are unexplained".
_OF_VERDICTS = re.compile(
    r"\**\s+(?:(?:of\s+(?:his|its|the|them)|are|is|(?!(?:and|or|in|of|to|by|for|with|the|an?)\b)\w+)"
    r"\s+){0,2}(?:slips?|mistakes?|errata|erratum|misprint\w*|doubtful|unexplained|refuted)\b"
)
_FEWEST_DIGITS_TO_MATCH_UNNAMED = 3


@dataclass(frozen=True)
class Quoted:
    """A number in the text. ``power`` is the power of ten of its unit, as -2 for per cent."""

    text: str
    start: int
    value: Decimal
    power: int
    needs_account: bool
    counts_verdicts: bool = False

    def agrees_with(self, computed: float, roughly: bool = False) -> bool:
        """Whether ``computed`` rounds to it, as a plain number or in its unit."""
        last = (self.value.normalize() if roughly else self.value).as_tuple().exponent
        half = 0.5 * 10.0 ** int(last) * (1 + 1e-9)
        forms = (computed, computed / 10.0**self.power)
        return any(abs(form - float(self.value)) <= half for form in forms)


def expressions(text: str) -> list[str]:
    """What the text's comments ask to have computed."""
    return [_tidy(found[2]) for found in _COMMENT.finditer(text) if found[1] != "given:"]


def evaluate(expression: str, names: dict[str, Any]) -> float | bool | str:
    """A number or a truth value, or else in words why there is none."""
    try:
        value = eval(expression, dict(names))
        return bool(value) if type(value).__name__.lower().startswith("bool") else float(value)
    except Exception as error:
        return f"{type(error).__name__}: {error}"


def faults(
    text: str, computed: Mapping[str, float | bool | str], shown: Collection[float] = ()
) -> Iterator[tuple[int, str]]:
    """Each fault, with its line. ``shown`` are the numbers in the outputs beside the text."""
    numbers = list(quoted(text))
    settled: set[Decimal] = set()
    held: set[Quoted] = set()
    for comment in _COMMENT.finditer(text):
        sign, expression = comment[1], _tidy(comment[2])
        if sign == "given:":
            settled |= {abs(number.value) for number in quoted(expression)}
            continue
        before = [number for number in numbers if number.start < comment.start()][-1:]
        if sign != "?":
            held.update(before)
            settled |= {abs(number.value) for number in before}
        if fault := _disagreement(sign, expression, computed[expression], before):
            yield _line(text, comment.start()), fault
    for number in numbers:
        if number.counts_verdicts and number not in held:
            yield _line(text, number.start), f"{number.text} counts verdicts: give it a comment"
        elif (
            number.needs_account and abs(number.value) not in settled and not _is_in(number, shown)
        ):
            yield _line(text, number.start), f"{number.text} is tied to no computed result"


def quoted(text: str) -> Iterator[Quoted]:
    plain = _NOT_QUANTITIES.sub(lambda found: "¤" * len(found[0]), text).replace("_", " ")
    maths = [found.span() for found in _MATHS.finditer(plain)]
    for found in _NUMBER.finditer(plain):
        unit = found["scale"] or found["power"]
        power = _SCALES[unit.lower()] if found["scale"] else int(unit or 0)
        if found["words"]:
            value = sum((_WORDS[word] for word in found["words"].lower().split("-")), Decimal(0))
            odds = re.search(r"\b(one|once)\s(\w+\s)?in\s$", plain[: found.start()][-30:], re.I)
            needed = value > 10 or bool(odds) or power < 0
            may_count = value > 1
        else:
            value = Decimal(re.sub(r"[^\d.-]", "", found["digits"].replace("−", "-")))
            in_maths = any(start < found.start() < end for start, end in maths)
            algebra = in_maths and re.fullmatch(r"-?\d+", found["digits"])
            year = re.fullmatch(r"(1[6-9]|20)\d\d", found["digits"])
            needed = bool(unit) or not (algebra or year or found["digits"] in ("0", "1"))
            may_count = needed
        verdicts = may_count and bool(_OF_VERDICTS.match(plain, found.end()))
        yield Quoted(_tidy(found[0]), found.start(), value, power, needed, verdicts)


def numbers_in(output: str) -> list[float]:
    """Every number in the HTML or text of an output."""
    found = _NUMBER.finditer(re.sub(r"<[^>]*>", "¤", output))
    return [float(re.sub(r"[^\d.]", "", number["digits"])) for number in found if number["digits"]]


def _disagreement(sign: str, expression: str, value: float | bool | str, at: list[Quoted]) -> str:
    if isinstance(value, str):
        return f"`{expression}` cannot be computed: {value}"
    if sign == "?":
        return "" if value is True else f"the claim `{expression}` is not true"
    if not at:
        return f"no number comes before `{expression}`"
    if at[0].agrees_with(value, roughly=sign == "~"):
        return ""
    return f"the text says {at[0].text}, but `{expression}` is {value:.8g}"


def _is_in(number: Quoted, shown: Collection[float]) -> bool:
    """A short number, or a round one, would too often be found there by chance."""
    digits = number.value if "." in str(number.value) else number.value.normalize()
    if len(digits.as_tuple().digits) < _FEWEST_DIGITS_TO_MATCH_UNNAMED:
        return False
    return any(number.agrees_with(value) or number.agrees_with(-value) for value in shown)


def _tidy(words: str) -> str:
    return " ".join(words.split())


def _line(text: str, position: int) -> int:
    return text.count("\n", 0, position) + 1
