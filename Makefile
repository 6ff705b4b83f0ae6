PYTHON ?= python3
BIN = .venv/bin
READY = .venv/.ready

.PHONY: demo test lint rules bench bench-batches windows test-windows

demo: $(READY)  ## print the headings of the sample catalogue
	$(BIN)/rusmarc headings fixtures/sample.txt

test: $(READY)
	$(BIN)/pytest -q -n auto

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict rusmarc
	$(BIN)/lint-imports --no-cache

rules: $(READY)  ## remake docs/rules.md and docs/rules.ru.md
	$(BIN)/python -m rusmarc.reports.rule_pages

bench: $(READY)  ## FILE=export.iso measures that file instead of a made-up one; SHORTCUTS=1 times each shortcut
	$(BIN)/python benchmarks/speed.py $(FILE) $(if $(SHORTCUTS),--shortcuts)

bench-batches: $(READY)  ## forty small files beside one of their total size
	$(BIN)/python benchmarks/batches.py

windows: $(READY)  ## build dist/rusmarc-windows.zip; needs micromamba
	$(BIN)/python windows/build.py

test-windows: windows  ## run the tests marked `windows` on that archive, under Wine
	$(BIN)/python windows/run_tests.py

$(READY): pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable '.[dev]'
	$(BIN)/python -m compileall -q rusmarc
	touch $@
