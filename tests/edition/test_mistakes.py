import pytest

from actulib.edition import markup
from actulib.edition.ledger import Ledger
from actulib.edition.mistakes import read_mistakes
from actulib.edition.summary import headline_counts


def described(root, *extras):
    (root / "data" / "mistakes").mkdir(parents=True)
    entries = (
        f'[m{at}]\ntitle = "A slip"\nchanges_conclusion = false\n{extra}\n'
        for at, extra in enumerate(extras)
    )
    (root / "data" / "mistakes" / "author.toml").write_text("".join(entries))
    return read_mistakes(root, "author").values()


def test_only_a_mistake_said_to_be_the_authors_is_counted_as_his(tmp_path):
    found = described(tmp_path, 'origin = "author"', 'origin = "uncertain"', 'effect = "None."')
    counts = headline_counts(Ledger(), iter(found))
    assert (counts["mistakes"], counts["authors"]) == (3, 1)


def test_a_reading_that_was_seen_in_print_is_no_longer_doubtful(tmp_path):
    seen = 'origin = "uncertain"\nin_print = "Page 3, seen by <A>"'
    found = list(described(tmp_path, 'origin = "uncertain"', seen, 'origin = "author"'))
    counts = headline_counts(Ledger(), found)
    assert (counts["authors"], counts["in_print"], counts["doubtful"]) == (1, 1, 1)
    html = markup.mistake_summary(found)
    assert html.index("1 mistake of the author’s") < html.index("1 doubtful reading of our copy")
    assert "The printed page agrees with our copy: Page 3, seen by &lt;A&gt;." in html


@pytest.mark.parametrize("extra", ['origin = "printer"', "origin = true", 'source = "author"'])
def test_another_origin_or_key_is_refused(tmp_path, extra):
    with pytest.raises(ValueError, match=r'm0 needs .* "author" or "uncertain"'):
        described(tmp_path, extra)
