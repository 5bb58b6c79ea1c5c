# Every target does its own set-up. The machine needs only Python 3.11 or newer, and make.

VENV ?= .venv
SYSTEM_PYTHON ?= $(shell command -v python3.11 || command -v python3)
PORT ?= 8080
WORKERS ?= -n 2 --dist loadgroup

BIN := $(VENV)/bin
PYTHON := $(BIN)/python
INSTALL := $(BIN)/uv pip install --quiet --compile-bytecode --python $(PYTHON) -c constraints.txt

.PHONY: help demo test quick lint airflow cassandra bench

help:
	@sed -n 's/^\([a-z]*\):.* ## /make \1|/p' Makefile | awk -F'|' '{ printf "%-16s%s\n", $$1, $$2 }'

demo: $(VENV)/.thence ## Run the DAG on the banking example, and show what it infers
	@$(PYTHON) -m scripts.demo

test: $(VENV)/.test $(VENV)/.bench ## Run all the tests
	$(PYTHON) -m pytest $(WORKERS) $(ARGS)

quick: $(VENV)/.test $(VENV)/.bench ## Run the tests that need no JVM and no service
	$(PYTHON) -m pytest $(WORKERS) -m "not slow" $(ARGS)

lint: $(VENV)/.lint ## Check style, types and the direction of imports
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports

airflow: $(VENV)/.thence ## Start Airflow, with its UI on 127.0.0.1
	@$(PYTHON) -m scripts.local_airflow $(PORT)

cassandra: $(VENV)/.thence ## Run a Cassandra node on 127.0.0.1:9042
	@$(PYTHON) -m scripts.cassandra $(ARGS)

bench: $(VENV)/.test $(VENV)/.bench ## Measure Thence beside its peers
	$(PYTHON) -m benchmarks $(ARGS)

$(BIN)/uv:
	$(SYSTEM_PYTHON) -m venv $(VENV)
	$(PYTHON) -m pip install --quiet --disable-pip-version-check -c constraints.txt uv

# pyspark-client, which Airflow's provider needs, repeats some of pyspark's files. Both are pinned
# to one version, and go in one after the other so that they never write a file at the same time.
$(VENV)/.thence: pyproject.toml constraints.txt | $(BIN)/uv
	@echo "Installing Thence, Airflow and Spark into $(VENV). The first time takes a few minutes."
	@$(INSTALL) pyspark-client
	@$(INSTALL) --editable '.[airflow,cassandra,databases,spark]'
	@$(PYTHON) -m compileall -q src
	@touch $@

$(VENV)/.test $(VENV)/.lint $(VENV)/.bench: $(VENV)/.%: $(VENV)/.thence
	@echo "Installing the $* tools."
	@$(INSTALL) --group $*
	@touch $@
