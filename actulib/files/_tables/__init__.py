"""Life tables from a file, as their publishers give them.

The path from bytes to a table:

1. ``catalogue`` loads the file, and ``_cells.grid`` turns each sheet into a ``Grid`` of texts.
2. One of three things says where the tables lie. The reader may name the ranges
   (``reading.place``), XTbML states its own structure (``xtbml``), and any other file is searched
   by ``finding``, the only part that guesses.
3. Each gives a ``Candidate``: a ``Place``, which is cells of figures beside cells of ages, with
   what is written about it and what was assumed. ``names`` names the candidates and matches a pick,
   and ``pages`` advises on those that may be parts of one table.
4. ``reading`` parses the cells of the chosen place, reports each fault by its cell, and builds the
   ``LifeTable`` or ``SelectTable``. It guesses nothing. The ``Reading`` holds the table and its
   notes, which become warnings when the table is taken.
5. ``describe`` says what ``actulib table`` prints of it, and ``plain`` writes it out again.

So a wrong range of cells is a fault of ``finding``, and a wrong rate from the right cells is one of
``reading``.
"""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from actulib._shared.notices import note
from actulib.files._cells.source import FilePath
from actulib.files._tables.catalogue import Catalogue, Tables
from actulib.files._tables.describe import description, outline
from actulib.files._tables.names import matches
from actulib.files._tables.reading import Reading
from actulib.mortality import LifeTable, SelectTable, bundled, bundled_names


def read_table(
    path: FilePath,
    *,
    pick: str | None = None,
    close: bool = False,
    select_by: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    ages: str | None = None,
    q: str | None = None,
    l: str | None = None,  # noqa: E741
    per: float | None = None,
) -> LifeTable | SelectTable:
    """A life table from a text file, a workbook or XTbML.

    Parameters
    ----------
    path
        The file.
    pick
        Which table, if the file holds several: its full name, or whole words that only one name
        has, in any order and case. :func:`read_tables` gives the names.
    close
        Accept a table that stops early, and let its survivors die in the first year of age that
        has no rate. One that runs to 99, or to 85 with under 1% left alive, is closed in this way
        without asking, and with a warning. A warning also tells if an open group or q = 1 kills
        more than 1% of the lives. ``close`` silences both.
    select_by
        Whether a row of select rates is for one age at ``"entry"`` or for one ``"attained"`` age.
        It is needed only if a warning says that the file does not show which, or for a ``q``
        of several columns.
    encoding, sheet
        The code page of a text file, such as ``"cp850"``, and the name of a workbook's sheet.
    ages, q, l
        Ranges such as ``"A7:A107"``, down or across, to read just those cells: the ages, and
        either the rates or the numbers living. With ``select_by`` there is a column for each year
        since entry, and the last is the ultimate. Commas join the pages of one table, as in
        ``ages="A3:A42,A48:A93", q="B3:B42,B48:B93"``.
    per
        The unit of ``q``, such as 1000. The default is 1, applied to the value that a cell holds.

    Returns
    -------
    LifeTable or SelectTable
        Yearly probabilities of dying, from 0 to 1 whatever the file's unit, ready for ``Basis``.

    Examples
    --------
    >>> from actulib import files
    >>> table = files.read_table("data/examples/table.csv")
    >>> table.first_age, table.last_age
    (18, 110)
    """
    catalogue = Catalogue(
        path, select_by, encoding, sheet, bool(close), ages=ages, q=q, l=l, per=per
    )
    return catalogue.choose(pick).taken()


def read_tables(
    path: FilePath,
    *,
    close: bool = False,
    select_by: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> Mapping[str, LifeTable | SelectTable]:
    """All the life tables in a file, by name. The options are as in :func:`read_table`.

    Any that cannot be used is left out, with a warning that says why.

    >>> list(read_tables("data/examples/table.csv"))
    ['table.csv']
    """
    readings, refused = Catalogue(path, select_by, encoding, sheet, bool(close)).readings()
    for name, reason in refused.items():
        note(f"the table {name!r} is left out: {reason}")
    return Tables(readings)


def find_table(
    source: FilePath,
    *,
    pick: str | None = None,
    close: bool = False,
    select_by: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    ages: str | None = None,
    q: str | None = None,
    l: str | None = None,  # noqa: E741
    per: float | None = None,
) -> LifeTable | SelectTable:
    """A bundled table by its short name, or else one from a file, as :func:`read_table` gives it.

    >>> find_table("hm").name, find_table("data/examples/table.csv").name
    ('H^M', 'table.csv')
    """
    return _bundled(source, pick, ages, q, l, per) or (
        Catalogue(source, select_by, encoding, sheet, bool(close), ages=ages, q=q, l=l, per=per)
        .choose(pick)
        .taken()
    )


def describe_tables(
    source: FilePath,
    *,
    pick: str | None = None,
    close: bool = False,
    select_by: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    ages: str | None = None,
    q: str | None = None,
    l: str | None = None,  # noqa: E741
    per: float | None = None,
) -> dict[str, Any]:
    """What ``actulib table --json`` prints. The arguments are those of :func:`find_table`.

    ``tables`` has the ``name``, ``first_age``, ``last_age`` and ``select_period`` of each, and in
    words what it was ``read_from``, under which ``headings``. Its ``cells`` are the arguments that
    read it again, or None if it was found in scattered cells. ``unusable`` has the ``name`` and
    ``reason`` of any other table, and ``left_aside`` those of the columns that are none. A table
    that is alone or picked also has how it ``closes``, and ``samples`` of its rates and expectation
    of life.

    >>> describe_tables("hm")["tables"][0]["closes"]
    'with q = 1 at 97'
    """
    if table := _bundled(source, pick, ages, q, l, per):
        described = description(Reading(table, f"with q = 1 at {table.last_age}"))
        return {"tables": [described], "unusable": [], "left_aside": []}
    catalogue = Catalogue(
        source, select_by, encoding, sheet, close or None, ages=ages, q=q, l=l, per=per
    )
    if pick is None and len(catalogue.names) > 1:
        readings, refused = catalogue.readings()
        tables = list(map(outline, readings.values()))
        if advice := catalogue.how_to_join():
            note(advice)
    else:
        tables, refused = [description(catalogue.choose(pick))], {}
    unusable = [{"name": name, "reason": reason} for name, reason in refused.items()]
    return {"tables": tables, "unusable": unusable, "left_aside": catalogue.left_aside}


def _bundled(source: FilePath, pick: str | None, *cells: object) -> LifeTable | SelectTable | None:
    """The bundled table that ``source`` names, or None if it names a file."""
    names, path = bundled_names(), Path(source)
    if str(source).lower() not in names:
        if not path.exists():
            raise ValueError(f"the table {path} is neither a file nor one of {', '.join(names)}")
        return None
    if any(given is not None for given in cells):
        raise ValueError(f"{source} is a bundled table, with no cells. For a file, say ./{path}")
    if path.is_file():
        note(f"{path} is the bundled table. For the file, say ./{path}")
    table = bundled(str(source))
    if pick is not None and not matches(pick, {table.name: str(source)}):
        raise ValueError(
            f"{source} is the one table {table.name!r}, so there is no {pick!r} to pick"
        )
    return table
