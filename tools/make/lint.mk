# `make lint`: formatting and warnings, in Rust, C and Python. The C compiler's own warnings are errors in every build.

# Packages outside the workspace, whose dependencies the driver does without.
LONE_MANIFESTS := $(wildcard benches/*/Cargo.toml tests/fuzz/Cargo.toml)
C_SOURCES := $(shell find tests-c tests examples benches -name '*.[ch]' -not -path '*/target/*')
PYTHON_SOURCES := tests/conformance/run $(shell find tools benches -name '*.py' -not -path '*/target/*')
LINTERS := target/linters
# Clippy links nothing, so the C++ of the benchmark's peers and of libFuzzer, which takes minutes, is not built.
NO_CXX = $(foreach library,astcenc etcpak,--config 'target.$(shell rustc --print host-tuple).$(library).rustc-link-lib=[]')

.PHONY: lint lint-rust lint-c lint-python
lint: lint-rust lint-c lint-python

lint-rust:
	$(CARGO) fmt --all --check
	$(CARGO) clippy --workspace --all-targets -- -D warnings
	$(CARGO) clippy --workspace --test piglit_pictures -- -D warnings
	set -e; for manifest in $(LONE_MANIFESTS); do \
		$(CARGO) fmt --manifest-path $$manifest --check; \
		CUSTOM_LIBFUZZER_PATH=/none/libnone.a CUSTOM_LIBFUZZER_STD_CXX=none \
		$(CARGO) clippy $(NO_CXX) --manifest-path $$manifest --target-dir target --all-targets -- -D warnings; \
	done

lint-c:
	@$(NEED) clang-format
	@clang-format --dry-run --Werror $(C_SOURCES)

lint-python: $(LINTERS)/bin/mypy
	$(LINTERS)/bin/ruff check --no-cache $(PYTHON_SOURCES) tests
	$(LINTERS)/bin/mypy --strict --scripts-are-modules --cache-dir $(LINTERS)/cache $(PYTHON_SOURCES)

$(LINTERS)/bin/mypy: tools/make/lint.mk
	@$(NEED) python3-venv
	python3 -m venv $(LINTERS)
	$(LINTERS)/bin/pip install --quiet --disable-pip-version-check ruff==0.14.0 mypy==1.18.2
	@touch $@
