PYTHON ?= python3
BIN := .venv/bin
READY := .venv/installed

.PHONY: book quick test notebooks lab pdf lint verify benchmark

book: $(READY)
	$(BIN)/jupyter-book build . --all --warningiserror --keep-going

quick: $(READY)
	$(BIN)/pytest -q -n auto --dist loadscope tests/test_*.py tests/retention tests/ruin \
		tests/edition --ignore tests/edition/test_verify.py

# Status 1 is a failed test. After an interruption there is nothing to report.
test: $(READY)
	@$(BIN)/pytest --nbval --nbval-current-env -n auto --dist loadscope; status=$$?; \
		if [ $$status = 1 ]; then $(BIN)/python -m tools.report; fi; exit $$status

notebooks: $(READY)
	$(BIN)/python -m tools.save_notebooks

lab: $(READY)
	$(BIN)/jupyter lab notebooks

pdf: $(READY)
	$(BIN)/jupyter-book build . --warningiserror --keep-going --builder singlehtml
	$(BIN)/python -m tools.pdf _build/singlehtml _build/actuarial-papers.pdf

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

verify: $(READY)
	$(BIN)/actulib verify

benchmark: $(READY)
	for script in benchmarks/[a-z]*.py; do $(BIN)/python $$script || exit; done

$(READY): pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: try make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet -c constraints.txt -e '.[book,dev]'
	$(BIN)/python -m compileall -q actulib # pip compiles all but an editable install
	touch $@
