PYTHON ?= python3
BIN := .venv/bin

.PHONY: install demo test lint serve bench

install: .venv/.installed

.venv/.installed: pyproject.toml
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable .
	$(BIN)/python -m compileall -q domain projections application adapters made_up tariffs words
	touch $@

.venv/.%: .venv/.installed
	$(BIN)/python -m pip install --quiet --editable ".[$*]"
	touch $@

demo: install
	$(BIN)/yakkan demo

test: .venv/.test
	$(BIN)/pytest --numprocesses auto --dist worksteal -ra

lint: .venv/.test .venv/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/pyright
	$(BIN)/lint-imports

serve: install
	$(BIN)/yakkan serve --demo

bench: .venv/.test
	$(BIN)/python benchmarks/run.py $(BENCH)
