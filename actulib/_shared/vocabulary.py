"""What offices call our columns and plans, in English, French and German.

A name is listed only if it can hardly mean anything else. ``Age`` may be today's age and
``Number`` a policy's or a count, so these are left for the reader to settle.
"""

import re
import unicodedata
from functools import lru_cache
from itertools import filterfalse

_COLUMNS = {
    "policy": """policy no, policy id, policy ref, policy reference, pol no, contract, contract no,
        contract id, id, point id, model point, model point id, police, no police, contrat,
        no contrat, policennummer, policen nr, police nr, vertrag, vertragsnummer, vertrags nr,
        versicherungsnummer, versicherungsscheinnummer, vsnr""",
    "plan": """product, product type, product name, plan type, plan name, policy type, produit,
        type produit, type contrat, type assurance, combinaison, produkt, tarif, tarifart,
        versicherungsart, versicherungsform""",
    "entry_age": """age at entry, issue age, age at issue, age at inception, âge entrée,
        âge souscription, âge adhésion, eintrittsalter, beitrittsalter, abschlussalter""",
    "term": """policy term, benefit term, cover term, contract term, durée, durée contrat,
        durée assurance, durée police, laufzeit, dauer, versicherungsdauer, vertragsdauer,
        vertragslaufzeit""",
    "premium_term": """payment term, paying term, premium payment term, premium paying term,
        premium period, premium paying period, prem term, ppt, durée paiement, durée primes,
        durée paiement primes, durée cotisation, prämienzahlungsdauer, prämiendauer,
        beitragszahlungsdauer, beitragsdauer, zahlungsdauer""",
    "duration": """duration in force, years in force, elapsed, elapsed duration, policy duration,
        durée écoulée, durée courue, ancienneté, abgelaufene dauer, verflossene dauer,
        bestandsdauer""",
    "duration_months": """duration mth, duration mths, duration in months, months in force,
        elapsed months, mois écoulés, ancienneté mois, ancienneté en mois, durée écoulée mois,
        abgelaufene monate, bestandsdauer monate""",
    "issue_date": """date issue, inception date, inception, commencement date, start date,
        effective date, entry date, date effet, date souscription, date émission, beginn,
        versicherungsbeginn, vertragsbeginn""",
    "sum_assured": """sum insured, face amount, face value, amount insured, insured amount,
        insured sum, capital, capital assuré, capitaux assurés, somme assurée, montant assuré,
        versicherungssumme, versicherte summe""",
    "count": """policy count, pol count, policies, no policies, no contracts, nombre,
        nombre polices, nombre contrats, nb polices, nb contrats, effectif, anzahl, anzahl policen,
        anzahl verträge, stückzahl""",
    "claim_count": "no claims, nombre sinistres, nb sinistres, anzahl schäden, schadenanzahl",
    "currency": "ccy, currency code, devise, monnaie, währung",
    "sex": "gender, sexe, geschlecht",
    "start": """start date, inception, inception date, effective date, cover start, period start,
        from, valid from, début, date début, date effet, effet, beginn, versicherungsbeginn,
        vertragsbeginn, von""",
    "end": """end date, expiry, expiry date, expiration, expiration date, cover end, period end,
        to, valid to, fin, date fin, échéance, date échéance, date expiration, ende, ablauf,
        ablaufdatum, versicherungsende, vertragsende, bis""",
    "premium": """gross premium, net premium, written premium, gross written premium, gwp,
        premium amount, prime, prime brute, prime nette, prime émise, cotisation, prämie,
        bruttoprämie, nettoprämie, gebuchte prämie, beitrag""",
    "pattern": "risk pattern, earning pattern, profil risque, risikoverlauf",
    "amount": """claim amount, claim size, loss amount, incurred, incurred amount, montant,
        montant sinistre, coût sinistre, betrag, schadenbetrag, schadenhöhe, schadenaufwand""",
}

_PLANS = {
    "whole_life": """whole life, whole of life, ordinary life, wl, wol,
        vie entière, lebenslänglich,
        lebenslängliche todesfall""",
    "endowment": """endowment, end, endw, endow, endt, mixte, gemischt, gemischte,
        gemischte lebens, kapitallebens, klv""",
    "term": """term, term life, level term, trm, ta, lta, temporary, temporaire, temporaire décès,
        risiko, rlv, risikoleben, risikolebens, temporäre todesfall""",
    "pure_endowment": """pure endowment, pe, pure endw, pure endow, capital différé, erlebensfall,
        reine erlebensfall""",
    "fixed_term": "terme fixe, termfix, termefix",
    "pure_endowment_with_return": """pure endowment with return of premiums,
        pure endowment with return of premium, capital différé avec contre-assurance,
        capital différé à primes restituables, capital différé avec remboursement des primes,
        erlebensfall mit rückgewähr, erlebensfall mit prämienrückgewähr,
        erlebensfall mit beitragsrückgewähr""",
    "deferred_annuity": """deferred life annuity, rente différée, rente viagère différée,
        aufgeschobene rente, aufgeschobene leibrente""",
    "immediate_annuity": """immediate life annuity, spia, rente immédiate, rente viagère immédiate,
        sofortrente, sofort beginnende rente, sofort beginnende leibrente""",
}

#: How R and databases write an empty cell. Not #N/A, which is a look-up that failed.
NO_VALUE = ("NA", "N/A", "NULL", "\\N")

_FILLERS = {"a", "at", "d", "de", "der", "des", "du", "l", "la", "of", "the"}
_NUMBER = {"n", "nr", "num", "number", "numero"}
# A unit that changes nothing. Months and thousands do, and stay part of the name.
_UNIT = re.compile(r"\b(in |en )?(years|yrs|ans|annees|jahren?|chf|eur|gbp|usd)\W*$")


@lru_cache(maxsize=4096)
def key(text: str) -> str:
    """The letters and digits of a name, so that ``Sum assured`` finds ``sum_assured``."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", text).casefold())


def unaccented(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text)
    return letters if letters.isascii() else "".join(filterfalse(unicodedata.combining, letters))


def words(text: str) -> list[str]:
    """A name's words, without accents or capitals, however they are joined."""
    spaced = re.sub("(?<=[a-z])(?=[A-Z][a-z])", " ", text)
    return re.findall(r"[^\W_]+", unaccented(spaced).casefold())


@lru_cache(maxsize=4096)
def gist(text: str) -> str:
    """What spellings of a name share: ``N° de police`` is ``No Police``; ``ä`` is ``ae``."""
    kept = (w for w in _UNIT.sub("", " ".join(words(text))).split() if w not in _FILLERS)
    return re.sub("(?<=[aou])e", "", "".join("no" if w in _NUMBER else w for w in kept))


def is_usual_unit(text: str) -> bool:
    """Whether a text such as ``(years)``, ``in CHF`` or ``€`` leaves figures as we read them."""
    return not _UNIT.sub("", " ".join(words(text))).strip()


def _plan_gist(text: str) -> str:
    return re.sub("assurance|insurance|versicherung", "", gist(text))


#: For each of our columns, the gist of every name that it goes by.
COLUMNS = {name: set(map(gist, [name, *others.split(",")])) for name, others in _COLUMNS.items()}
#: In a file of claims, ``count`` is of claims and not of policies.
CLAIM_COLUMNS = COLUMNS | {"count": COLUMNS["claim_count"] | {"count", "nombre", "anzahl"}}
_PLAN_OF = {_plan_gist(name): plan for plan, names in _PLANS.items() for name in names.split(",")}


def plan_called(text: str) -> str | None:
    return _PLAN_OF.get(_plan_gist(text))
