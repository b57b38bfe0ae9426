# `make` sets up .venv and builds the studies in config/config.yaml; `make STUDY=name` builds one.
# More Snakemake arguments go in ARGS: `make ARGS="--profile profiles/slurm"`.

PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --disable-pip-version-check --no-deps

# Through the environment, so that the shell takes the name as text.
export STUDY
# Brief only without ARGS, since `--quiet rules` also hides the log of a job that fails on a cluster.
OPTIONS = $(or $(ARGS),--quiet rules host) $(if $(STUDY),--config "studies=[$$STUDY]")

.PHONY: all report validate env test test-cluster lint lock

all: env
	@$(BIN)/polioflow run $(OPTIONS)

report: env
	@$(BIN)/polioflow report $(OPTIONS)

validate: env
	@$(BIN)/polioflow run validate $(OPTIONS)

test: env
	$(BIN)/pytest --numprocesses auto --dist loadgroup $(ARGS)

test-cluster: env
	$(BIN)/pytest -m cluster tests/cluster $(ARGS)

lint: env
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/snakefmt --check Snakefile workflow
	$(BIN)/snakemake --lint

env: .venv/.installed

.venv/.installed: .venv/.locked pyproject.toml
	$(PIP) --quiet --no-build-isolation --editable .
	@touch $@

# An interrupted pip can leave half a package that passes for whole, so then start afresh.
.venv/.locked: requirements.lock.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' \
		|| { echo 'Error: Python 3.11 or later is needed; name it with PYTHON=...' >&2; exit 1; }
	@if [ -e .venv/.unfinished ]; then rm -rf .venv; fi
	@mkdir -p .venv && rm -f $@ && touch .venv/.unfinished
	$(PYTHON) -m venv .venv
	$(PIP) --requirement $<
	@rm .venv/.unfinished && touch $@

# Snakemake copies environment.yml elsewhere to use it, so it cannot point to the lock file.
lock: env
	$(BIN)/uv pip compile pyproject.toml --extra dev --universal --python-version 3.11 \
		--no-header --no-annotate --quiet -o requirements.lock.txt
	{ sed '/- pip:/q' environment.yml; sed 's/^/      - /' requirements.lock.txt; } > .venv/conda.yml
	mv .venv/conda.yml environment.yml
