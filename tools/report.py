"""Say what has moved in any notebook: ``python -m tools.report``. A red ``make test`` ends so."""

from actulib._shared.paths import edition_root
from actulib.edition import report
from actulib.edition.verify import examine

_NOTHING_MOVED = (
    "No printed figure, formula or cross-check has moved. What failed is listed above. If it is "
    "a notebook's cell whose new output was meant, run `make notebooks`."
)


def main() -> None:
    root = edition_root()
    results = examine(root, sorted(path.stem for path in root.glob("notebooks/*.ipynb")))
    moved = not all(found.reproduced for found in results)
    text = report.as_text(results) if moved else _NOTHING_MOVED
    print(f"\n{text}")
    report.add_to_job_summary(text)


if __name__ == "__main__":
    main()
