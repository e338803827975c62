# Runs each cargo-fuzz target for FUZZ_SECONDS. With a nightly toolchain, add FUZZ_SANITIZER=address.
# A target starts from the inputs in tests/fuzz/seeds/TARGET, if it has any.

FUZZ_TARGETS ?= $(basename $(notdir $(wildcard tests/fuzz/fuzz_targets/*.rs)))
FUZZ_SECONDS ?= 600
FUZZ_SANITIZER ?= none

.PHONY: fuzz
fuzz:
	@$(NEED) g++
	@$(CARGO) fuzz --version >/dev/null 2>&1 || $(CARGO) install cargo-fuzz
	for target in $(FUZZ_TARGETS); do \
	    mkdir -p tests/fuzz/corpus/$$target && cp -fL tests/fuzz/seeds/$$target/* tests/fuzz/corpus/$$target 2>/dev/null; \
	    $(CARGO) fuzz run --fuzz-dir tests/fuzz --sanitizer $(FUZZ_SANITIZER) --target-dir target/fuzz $$target \
	        -- -max_total_time=$(FUZZ_SECONDS) -timeout=20 -len_control=0 || exit; \
	done
