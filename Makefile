PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/installed
TOOLS := tests/tools/node_modules/installed
SIGNER := .venv/for-tests/installed
PAGE := indenture/studio/page/node_modules/installed

PROGRAMS ?= 2000
SEED ?= 0

PYTEST := $(BIN)/pytest -n auto --dist worksteal
USUAL_TESTS := "not long and not browser and not install"
# Runs the installs that a target needs side by side.
INSTALL := $(MAKE) --no-print-directory --silent --jobs 3

# Many containers set this. The tests start hundreds of processes, and each would compile the sources again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo quick test test-long test-browser test-install coverage wheel lint fuzz gas bench slither clean

# Runs an example on the simulator and on an EVM, side by side. The first run also installs solc.
demo: $(INSTALLED)
	$(BIN)/python scripts/demo.py

# The tests that need no compiler, chain or browser, and so no npm.
quick: $(INSTALLED)
	$(PYTEST) --quick

test:
	@$(INSTALL) $(INSTALLED) $(SIGNER) $(TOOLS)
	$(PYTEST) -m $(USUAL_TESTS)

# The slowest tests, and the rest of each sweep of which `make test` runs a sample.
test-long:
	@$(INSTALL) $(INSTALLED) $(SIGNER) $(TOOLS)
	$(PYTEST) -m long

# The studio in Chromium, which this installs from Debian if it is missing.
test-browser: $(INSTALLED) $(PAGE)
	scripts/install_chromium.sh
	$(PYTEST) tests/studio/browser

# Builds wheels and sdists, and tries each kind of install outside the checkout.
test-install: $(INSTALLED)
	$(PYTEST) tests/test_packaging.py

# The tests of `make test`, with the lines and branches that they reach. The report is htmlcov/index.html.
coverage:
	@$(INSTALL) $(INSTALLED) $(SIGNER) $(TOOLS)
	$(PYTEST) -m $(USUAL_TESTS) --cov --cov-report=term --cov-report=html

wheel: $(INSTALLED)
	$(BIN)/python scripts/make_wheel.py dist

lint:
	@$(INSTALL) $(INSTALLED) $(PAGE)
	cd indenture/studio/page && node_modules/.bin/biome check --error-on-warnings . && node_modules/.bin/tsc
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict

fuzz: $(INSTALLED)
	$(BIN)/python scripts/fuzz.py $(PROGRAMS) $(SEED)

# The tests fail if an example costs more gas than this has written down.
gas: $(INSTALLED)
	$(BIN)/python tests/contracts/test_gas.py

# Slither pins other versions of web3 and its kin, so it has an environment of its own.
slither: $(INSTALLED) .slither/bin/slither
	$(BIN)/python scripts/slither_check.py .slither/bin/slither

.slither/bin/slither:
	$(PYTHON) -m venv .slither
	.slither/bin/pip install --quiet --disable-pip-version-check slither-analyzer

BENCHMARKS := gas check_speed studio_speed analysis_speed life_estates l4_speed eflint_speed verify_speed mutation verify_corpus \
	l4_corpus eflint_agreement

# All of them run, and it fails at the end if one has missed its target.
bench: $(INSTALLED)
	@missed=; for each in $(BENCHMARKS); do echo "== $$each"; $(BIN)/python benchmarks/$$each.py || missed="$$missed $$each"; done; \
		test -z "$$missed" || { echo "Missed:$$missed"; exit 1; }

clean:
	rm -rf .venv .slither tests/tools/node_modules indenture/studio/page/node_modules build dist *.egg-info .mypy_cache .pytest_cache .ruff_cache .hypothesis \
		.coverage .coverage.* htmlcov

$(INSTALLED): pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Indenture needs Python 3.11 or later: set PYTHON")'
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[dev]'
	touch $@

# eth-tester spends half its time on signatures, in pure Python unless coincurve is present. Only pytest's own processes
# see this folder, so that the commands and the benchmarks run with the packages that users have.
$(SIGNER): $(INSTALLED)
	mkdir -p $(@D)
	$(BIN)/pip install --quiet --disable-pip-version-check --only-binary :all: --upgrade --target $(@D) 'coincurve>=21' \
		|| echo "coincurve could not be installed, so the tests will be slower."
	touch $@

# anvil, cast, forge and OpenZeppelin's tokens; the page's packages, with its linter, type checker and axe-core.
%/node_modules/installed: %/package.json
	cd $* && npm install --silent --ignore-scripts --no-audit --no-fund --no-package-lock
	touch $@
