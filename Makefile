# Each target sets up what it needs in .venv. It needs only Python 3.11 or later, and make.
PYTHON ?= python3
BIN := .venv/bin
TRANSLATIONS := register/translations

.PHONY: demo test check proof soak bench translation lock

demo: .venv/product
	$(BIN)/tsr demo $(ARGS)

# The tests start hundreds of processes, which must not each compile the source. They also wait for them, so four
# workers suit even two cores.
test: .venv/tools
	PYTHONDONTWRITEBYTECODE= $(BIN)/pytest -n 4 --dist worksteal -rs $(ARGS)

check: .venv/tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/python -m tests.import_circles

proof: .venv/tools
	$(BIN)/python -m tests.safety $(ARGS)

soak: .venv/tools
	$(BIN)/python -m tests.faults.soak $(ARGS)

bench: .venv/tools
	$(BIN)/python -m tests.benchmarks $(ARGS)

# Creates or updates a language's catalogue, as in `make translation LANGUAGE=hi`.
translation: .venv/product
	@test "$(origin LANGUAGE)" = "command line" || { echo "Name the language: make translation LANGUAGE=hi"; exit 1; }
	@mkdir -p $(TRANSLATIONS)
	$(BIN)/pybabel -q extract -F pyproject.toml --no-default-keywords -k say -k counted:2,3 --no-location \
		--project "Train Signal Register" -o $(TRANSLATIONS)/keys.pot register projections api
	$(BIN)/pybabel -q update --init-missing -l $(LANGUAGE) -i $(TRANSLATIONS)/keys.pot -o $(TRANSLATIONS)/$(LANGUAGE).po; \
		status=$$?; rm $(TRANSLATIONS)/keys.pot; exit $$status

# Pins the newest versions that pyproject.toml allows.
lock:
	rm -rf .venv
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --editable '.[dev]'
	$(BIN)/pip freeze --exclude-editable > requirements.lock

.venv/pyvenv.cfg:
	@$(PYTHON) -c 'import sys; sys.exit(0 if sys.version_info >= (3, 11) else "Python 3.11 or later is needed. Name one: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

.venv/product: pyproject.toml requirements.lock | .venv/pyvenv.cfg
	$(BIN)/pip install --quiet --disable-pip-version-check --constraint requirements.lock --editable .
	@touch $@

.venv/tools: pyproject.toml requirements.lock | .venv/pyvenv.cfg
	$(BIN)/pip install --quiet --disable-pip-version-check --constraint requirements.lock --editable '.[dev]'
	@touch $@ .venv/product
