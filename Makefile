PYTHON ?= python3
BIN := .venv/bin
PORT ?= 8000
# One more than a small machine has cores, since the tests of real processes spend much of their time waiting.
JOBS ?= 3
ARGS ?=

# Without bytecode, every process that the tests start would compile every module again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run test quick lint pins

run: .venv/.run
	@sh scripts/system-packages.sh run
	$(BIN)/predel demo --port $(PORT)

# For a part of the suite: make test ARGS="tests/methods -x"
test: .venv/.test
	@sh scripts/system-packages.sh test
	$(BIN)/pytest -n $(JOBS) $(ARGS)

# About a minute: all but the slow tests and those that need a browser or a real installation.
quick: .venv/.test
	@sh scripts/system-packages.sh test
	$(BIN)/pytest -n $(JOBS) -q -m "not slow and not browser and not process" $(ARGS)

lint: .venv/.test
	$(BIN)/ruff format --check .
	$(BIN)/ruff check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	DATABASE_URL= $(BIN)/django-admin makemigrations --check --dry-run --settings tests.settings

# Needs uv. Keeps the present pins where it can; ARGS=--upgrade takes the newest.
PIN := uv pip compile --quiet --universal --python-version 3.11 --no-annotate --custom-compile-command "make pins"
pins:
	$(PIN) pyproject.toml -o requirements.txt $(ARGS)
	$(PIN) pyproject.toml --extra dev -c requirements.txt -o requirements-dev.txt $(ARGS)

$(BIN)/pip:
	@PYTHON=$(PYTHON) sh scripts/system-packages.sh python
	$(PYTHON) -m venv .venv

.venv/.run: requirements.txt pyproject.toml | $(BIN)/pip
	@echo "Installing the Python packages..."
	$(BIN)/pip install --quiet -r requirements.txt
	$(BIN)/pip install --quiet --no-deps -e .
	@touch $@

.venv/.test: requirements-dev.txt .venv/.run
	$(BIN)/pip install --quiet -r requirements-dev.txt
	@touch $@
