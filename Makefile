# make run    the main job; pass more to daonra with ARGS="--config scale=0.02"
# make test   ruff, mypy, a strict build of the manual, and pytest
PYTHON ?= python3
VENV ?= .venv
CORES ?= all
TARGET ?= results/M1/summary.csv
BIN = $(VENV)/bin
PIP = $(BIN)/python -m pip install --quiet --disable-pip-version-check
RPY2 = cat(if (getRversion() < "4.5") "rpy2==3.5.17" else "rpy2>=3.6.7")

.PHONY: run test lint pytest test-long rehearse test-lowest install baseline benchmark slurm-check docs evidence lock

run: $(VENV)/.run
	@$(BIN)/daonra $(TARGET) --cores $(CORES) $(ARGS)

install: $(VENV)/.run

test: lint pytest

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/mkdocs build --strict --quiet --site-dir site

pytest: $(VENV)/.dev
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest --numprocesses 2 --dist loadfile $(ARGS)

# The longest runs of the whole workflow, which `make test` leaves out.
test-long rehearse: $(VENV)/.dev
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest --numprocesses 2 --dist worksteal -m long $(ARGS)

# The tests, on the oldest release of each dependency that pyproject.toml allows. Needs uv.
test-lowest:
	uv venv --quiet --clear --seed --python $(PYTHON) $(VENV)-lowest
	uv pip install --quiet --python $(VENV)-lowest --resolution lowest-direct --editable .
	uv pip install --quiet --python $(VENV)-lowest filelock hypothesis playwright pytest pytest-xdist
	OPENBLAS_NUM_THREADS=1 $(VENV)-lowest/bin/pytest --numprocesses 2 --dist loadfile $(ARGS)

# After a change of results that is meant.
baseline: $(VENV)/.dev
	$(BIN)/python tests/release/every_table.py

# The packages compared with need a C++ compiler. One that does not install is reported as such.
benchmark: $(VENV)/.run
	@for peer in $$(cat benchmarks/requirements.txt); do $(PIP) --constraint requirements.txt $$peer || true; done
	$(BIN)/python benchmarks/run.py $(ARGS)

slurm-check: $(VENV)/.dev
	PATH="$(abspath $(BIN)):$$PATH" tests/cluster/slurm-check.sh

docs: $(VENV)/.run
	$(BIN)/python -m daonra.config.manual > docs/config.md

# Runs M1, M2, M3 and the back-test. The README takes the page's headline figures. Do `make baseline` first.
evidence: $(VENV)/.run
	$(BIN)/snakemake results/evidence.md --cores $(CORES) $(ARGS)
	cp results/evidence.md docs/evidence.md
	printf '\n<!-- baseline %.16s -->\n' "$$(shasum -a 256 tests/release/baseline.csv)" >> docs/evidence.md
	sed -n '/<!-- headline/,/<!-- end of headline/p' docs/evidence.md > results/headline.md
	sed -i -e '/<!-- end of headline/r results/headline.md' -e '/<!-- headline/,/<!-- end of headline/d' README.md

# Needs uv. The files name versions only, so they work with any package index.
LOCK = uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate pyproject.toml
lock:
	$(LOCK) --extra dev --extra slurm --output-file requirements-dev.txt
	$(LOCK) --constraint requirements-dev.txt --output-file requirements.txt

$(VENV)/.run: requirements.txt pyproject.toml
	@$(PYTHON) packaging/preflight.py
	@echo "Installing into $(VENV). This happens once, and takes a few minutes."
	@$(PYTHON) -m venv $(VENV)
	@$(PIP) --requirement requirements.txt
	@$(PIP) --no-deps --editable .
	@touch $@

$(VENV)/.dev: requirements-dev.txt $(VENV)/.run
	$(PIP) --requirement requirements-dev.txt
	@if command -v Rscript >/dev/null; then \
		$(PIP) --constraint requirements.txt "$$(Rscript -e '$(RPY2)')" || echo "The tests that need R will skip."; fi
	@touch $@
