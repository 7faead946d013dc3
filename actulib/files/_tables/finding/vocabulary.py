"""What headings and titles say, in English, French, German and Italian."""

import re
from enum import Enum
from functools import lru_cache

from actulib.files._cells.notation import folded, plain


class Measure(Enum):
    """What a column holds. The value is what a message calls it."""

    Q = "probabilities of death"
    L = "numbers living"
    P = "probabilities of survival"
    RATE = "rates of mortality"  # Actuaries mean q by this, and demographers often m.
    M = "central death rates"
    SPAN = "probabilities over a period other than one year, as in an abridged table"
    PERSON_YEARS = "years lived"
    EXPECTATION = "expectations of life"
    DEATHS = "numbers of deaths"
    EXPOSURE = "numbers exposed to risk"
    FACTOR = "improvement or adjustment factors"
    DECREMENT = "rates of something other than death"
    ERROR = "margins of error"
    OTHER = "commutation columns or annuity values"
    FALLING = "falling figures that are not headed lx"
    REPEAT = "the same lives as a table"
    WORKING = "working beside a table"
    NEITHER = "figures that look like neither q nor l"


USABLE = frozenset({Measure.Q, Measure.L, Measure.P, Measure.RATE})

# These overrule a symbol, as in "margin of error of qx".
_QUALIFIERS = {
    Measure.ERROR: r"margin of error|marge d'erreur|standard error|standardfehler|ecart.type|"
    r"confiden[cz]|konfidenz|de confiance|variance|(lower|upper) (limit|bound|ci\b)|\b[lu]c[il]\b|"
    r"% ?c[il]\b|\b[ms]\.e\.",
    Measure.SPAN: r"(?<![\w.,])([2-9]|[1-9]\d)[qp] ?\(?[xy]|(month|quarter)ly (q|prob|mort|death)",
    Measure.P: r"(?<![\w.,] )(?<![\w.,])1 ?[-–] ?q",
    Measure.FACTOR: r"improvement|\btrend|factor|facteur|faktor|fattor|amelioration|\bratio\b|"
    r"projection scale|^scale\b|\bscale (aa|bb|g2?|mp)$|^(aa|bb|g2)[xy]$|lambda|λ|"
    r"^reduction|\bmi rate|verbesserung|migliorament",
    Measure.OTHER: r"discounted (?!at)|diskontierte|abgezinste|vivants actualises|viventi scontati",
}
# A table "with improvement", or with a "safety factor included", is no table of factors.
_ALLOWED_FOR = (
    r"\b(with|without|no|net of|[ie][nx]cl\w*\.?|after|before|mit|ohne|inkl\w*\.?|avec|sans|con)"
    r" (\S+ ){0,3}(improv|trend|amel|\w*verbess|miglior|projection|\w*fa[ckt]t[oe]|lapse|storno)"
    r"\w*( factors?| scale)?|"
    r"^.*\b(included|excluded|allowed for|not applied|inclus|compris|enthalten)\b"
)
# The first to match is taken, so "deaths for 100 000 survivors" comes before "survivors".
_PHRASES = {
    Measure.EXPECTATION: r"expectanc|expectation|esperance|lebenserwartung|speranza|lifexp",
    Measure.PERSON_YEARS: r"person.?years|years lived|(durch|ver)leb[te]|vecues|vissuti|"
    r"stationary|stationnaire|pylived|prospettiv|perspective",
    Measure.Q: r"(prob\w*?|chance) ?(of |de |di )?(dying|death|deces|mourir|mort|not surv)|"
    r"(death|mortality) ?prob|"
    r"quotient|(sterbe|todes)\w*wahrsch|sterbewk|proportion dying|risk of d|quozient",
    Measure.P: r"prob\w*? ?(\w+ )?(of |de |di )?(surv|sopravv)|survival (prob|rate)|"
    r"lebenswahrsch|proportion surviving",
    Measure.M: r"central (death|rate|mort)|death ?rate|force of mort|hazard|sterbe(ziffer|rate)|"
    r"taux (central|instantane)|\bmu\b|μ",
    Measure.RATE: r"mortality rate|rates? of mortality|taux de (mortalite|deces)|"
    r"tass[oi] di mortalita|deaths per",
    Measure.L: r"survivor|surviving|number (of )?(lives|living)|\bliving$|alive|\bsurviv?ant|"
    r"\bsurvie\b|lebende|viventi|vivants|lebensordnung",
    Measure.DEATHS: r"\bdeaths\b|\bdying\b|\bdeces\b|gestorben|sterbefalle|decessi|numberdying",
    Measure.EXPOSURE: r"exposure|exposed|population (size|by|estimate)|"
    r"resident population|^population$",
    Measure.DECREMENT: r"lapse|withdrawal|remarriage|incidence|fertility|storno|rachat|turnover|"
    r"^(disability|disablement|retirement|morbidity|sickness|recovery|(net |gross )?premium) "
    r"(rate|prob|incep)|(rates?|prob\w*) of (disab|retire|recover)|invalidisierung|"
    r"^(taux|prob\w*) d\w?\W(invalidit|prime)|^(pramien|beitrags)satz",
}
_LETTERS = {
    **dict.fromkeys("qQ", Measure.Q),
    **dict.fromkeys("mμ", Measure.M),
    **dict.fromkeys("LT", Measure.PERSON_YEARS),
    **dict.fromkeys("eE", Measure.EXPECTATION),
    **dict.fromkeys("aACDNPR", Measure.OTHER),
    "M": Measure.M,
    **dict.fromkeys("lsS", Measure.L),
    "p": Measure.P,
    "d": Measure.DEATHS,
}
_SYMBOL = re.compile(
    r"(?<![^\W\d_])n?(?:"
    r"(?P<rate>[qQl])[ _]?[({\[]* ?(?P<life>[xX]|[yY](?![a-z]))"
    r"|(?P<other>[mMμLTeEaACDNPRpd]|[sS](?=\())u?_?[({\[]*(?:x[xy]?|X|(?<![mMAaPRC])y)(?![a-z])"
    r"|(?P<alone>[qQ](?![^\W\d_])|[lp](?=$|_))"
    r")"
)
_THOUSAND = r"mil(le|a)?\b|thousand|tausend"
# A power of ten is a unit after "per" or a times sign, or before q.
_POWERS = {
    1_000_000: r"1\W?000\W?000|(10\^|1e)6|million",
    100_000: rf"100\W?000|(10\^|1e)5|100k|(hundred|cento?|hundert)\W?({_THOUSAND})",
    10_000: rf"10\W?000|(10\^|1e)4|(ten|dix|zehn|dieci)\W?({_THOUSAND})",
    1000: rf"1\W?000|(10\^|1e)3|{_THOUSAND}",
    100: r"100|cent\b|cento|hundred|hundert",
}
_PER = r"(per|pour|je|pro|auf|su|p\.|[x×·*/])[ -]?({0})(?!\W?\d| ?%)|(?<!\d)({0}) ?[\Wx]? ?q"
_SIGNS = {
    10_000: r"‱|%(oo|00)\b|basis points|\(bps?\)",
    1000: r"‰|%[o0]\b|\b[o0]/(oo|00)\b|thousandths|\bv\. ?t\.|\b10\^-3",
    100: r"(?<!\d)(?<!\d )%|prozent|\bpct\b|(per|pour)cent(age|uale)|\bo/o\b|\bv\. ?h\.",
}
_RAISED = str.maketrans({raised: f"^{n}" for n, raised in enumerate("³⁴⁵⁶", 3)})
_AGE_WORD = r"\b(ages?|\w*alter|altersjahre?|alters(gruppe|klasse)|eta|agegroup|agegrp)\b"
NOT_AGE = r"\b(year|yr|annee|jahr|anno|dur\w*|t|k|n|no|nr|id|index|row|month|term|policy|rank)\b"
ENTRY_AGE = r"\[ ?x ?\]|\biss|entry|select|entree|souscription|eintritt|beitritt|ingresso"
UNIT = r"^(\W*\b(years?|yrs|ans|annees|jahren?|anni|in|en|no)\b)+\W*$"
SUMMARY = (
    r"^(grand |sub)?(totale?|totaux|sum|summe|somme|average|mean|moyenne|mittel|media|all|"
    r"insgesamt|gesamt|zusammen|ensemble)s?\b"
)
CONTINUED = r"continued|cont'?d|suite|fortsetzung|segue|page|seite"
SEX = (
    r"\b((fe)?males?|(wo)?men|[hf][oe]mmes?|(mann|weib)lich|manner|frauen|maschi|femmine|"
    r"uomini|donne)\b"
)


def words(text: str) -> list[str]:
    """The words of a name, for comparing. ``non-smoker`` is one, so that it is not ``smoker``.

    >>> words("Männlich, Non-smoker (2018–20)")
    ['mannlich', 'nonsmoker', '2018', '20']
    """
    return re.findall(r"[^\W_]+", re.sub(r"(?<![^\W_])(non|nicht)[-_ ]", r"\1", folded(text)))


def says(pattern: str, *texts: str) -> bool:
    """Whether any text has some words, with ``IssueAge`` and ``age_2`` each taken for two."""
    return any(re.search(pattern, _parted(text)) for text in texts)


@lru_cache(maxsize=4096)
def _parted(text: str) -> str:
    return folded(re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[^\W\d])(?=\d)", " ", text))


@lru_cache(maxsize=4096)
def measures(text: str) -> tuple[Measure, ...]:
    """What a heading or title names, the likeliest first.

    >>> [measures(text)[0].name for text in ("q(x)", "lx", "Lx", "Überlebende", "mx")]
    ['Q', 'L', 'PERSON_YEARS', 'L', 'M']
    """
    if re.fullmatch(r"s\.?[de]\.?|stderr", text):  # In capitals, these are countries.
        return (Measure.ERROR,)
    said = re.sub(_ALLOWED_FOR, "", folded(text))
    qualified = [kind for kind, pattern in _QUALIFIERS.items() if re.search(pattern, said)]
    apart = re.sub(r"(?<=[a-z]{2})(?=[QM]x)", " ", plain(text))  # As in MaleQx.
    symbols = [_LETTERS[s["rate"] or s["other"] or s["alone"]] for s in _SYMBOL.finditer(apart)]
    phrases = [kind for kind, pattern in _PHRASES.items() if re.search(pattern, said)]
    return tuple(dict.fromkeys([*qualified, *symbols, *([] if symbols else phrases)]))


def measure(text: str) -> Measure | None:
    return next(iter(measures(text)), None)


def subscript(text: str) -> str:
    """The ``x`` or ``y`` of a heading such as ``qy``, by which actuaries mark the sex."""
    found = _SYMBOL.search(plain(text))
    return (found["life"] or "").lower() if found else ""


@lru_cache(maxsize=4096)
def unit(text: str) -> int | None:
    """The number of lives to which a heading says that its rates refer."""
    said = folded(text.translate(_RAISED))
    patterns = [*((size, _PER.format(power)) for size, power in _POWERS.items()), *_SIGNS.items()]
    return next((size for size, pattern in patterns if re.search(pattern, said)), None)


@lru_cache(maxsize=4096)
def names_age(text: str) -> bool:
    text = text.partition("\\")[0]  # In a corner cell, what follows a backslash heads the columns.
    named = says(_AGE_WORD, text) or re.fullmatch(
        r"\W*([xy]|xx|x ?[,/] ?y|x ?\+ ?\w+|x to x ?\+ ?\w|[xy] \(\w+\))\W*", folded(text)
    )
    return bool(named) and measure(text) is None
