PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.ready
COMPILED := .venv/.compiled
# The tests start hundreds of processes, and each would compile the whole source again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test lint format setup install catalogue migration first-migration freeze-format

demo: setup  ## Serve a made-up faculty; pass options as ARGS="--port 8080"
	$(BIN)/sidang demo $(ARGS)

test: setup  ## Run the tests; choose some with ARGS="tests/imports -k preview"
	$(BIN)/python -m pytest --numprocesses 3 --dist loadfile --no-loadscope-reorder $(ARGS)

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

format: setup
	$(BIN)/ruff check --fix-only .
	$(BIN)/ruff format .

setup: $(COMPILED)

install: $(READY)

$(READY): pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit("Sidang needs Python 3.11 or later: make PYTHON=python3.11" if sys.version_info < (3, 11) else 0)'
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --no-compile --editable '.[dev]'
	$(BIN)/python -m compileall -q portal
	touch $@

$(COMPILED): $(READY)
	@echo "Compiling the search, once..."
	$(BIN)/python -c 'from portal.engine.solve import prepare; prepare()'
	touch $@

catalogue: setup  ## Bring one catalogue in step with the source: make catalogue AREA=accounts
	$(BIN)/python -m portal.translations $(AREA)

migration: setup  ## Write a migration for what changed in the models: make migration NAME="add marks"
	$(BIN)/python -m portal.models.new_migration "$(NAME)"

first-migration: setup  ## Replace all migrations by one. Only while no release has a database to upgrade.
	@! ls tests/admin/upkeep/formats/*.zip 2>/dev/null || { echo "That format is released. Use: make migration"; exit 1; }
	rm -f migrations/*.py
	$(BIN)/python -m portal.models.new_migration "first tables"

freeze-format: setup  ## At a release: keep a filled backup in today's format, which every later version must open
	$(BIN)/python -m tests.admin.upkeep.freezing
