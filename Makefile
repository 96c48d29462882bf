PYTHON ?= python3
VENV := .venv
BIN := $(CURDIR)/$(VENV)/bin
INSTALL := "$(BIN)/python" -m pip install --quiet --constraint constraints.txt --editable

.PHONY: run test lint clean

run: $(VENV)/.run
	"$(BIN)/drivelife" run crusher

test: $(VENV)/.dev
	"$(BIN)/pytest"

# mypy needs the checkout to be called drivelife, whatever the clone's name is.
lint: $(VENV)/.dev
	"$(BIN)/ruff" check . .ci
	"$(BIN)/ruff" format --check . .ci
	"$(BIN)/python" .ci/check_imports.py
	link=$$(mktemp -d) && trap 'rm -r "$$link"' EXIT && ln -s "$(CURDIR)" "$$link/drivelife" && \
	cd "$$link" && "$(BIN)/mypy" --config-file drivelife/pyproject.toml --package drivelife

clean:
	rm -rf $(VENV) build *.egg-info

$(VENV)/.run: pyproject.toml constraints.txt
	$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "needs Python 3.11 or newer")'
	$(PYTHON) -m venv $(VENV)
	$(INSTALL) .
	touch $@

$(VENV)/.dev: $(VENV)/.run
	$(INSTALL) ".[dev]"
	touch $@
