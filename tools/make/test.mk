# `make test`: the Rust tests, and each program in tests-c, built against our headers and against Debian's.

C_TESTS := $(basename $(notdir $(wildcard tests-c/*.c)))
C_SUPPORT := $(wildcard tests-c/support/*)
SUPPORT_OBJECTS := $(patsubst %.c,target/%.o,$(filter %.c,$(C_SUPPORT)))
TEST_PACKAGES := libgl-dev libegl-dev libgles-dev astcenc

.PHONY: test test-packages test-rust test-c test-symbols test-enums
test: test-rust test-c test-symbols test-enums

test-packages:
	@$(NEED) $(TEST_PACKAGES)

test-rust: test-packages
	$(CARGO) test --workspace

test-c: all $(C_TESTS:%=target/tests-c/%) $(C_TESTS:%=target/tests-c/%.debian)
	@tools/scripts/run-c-tests $(C_TESTS:%=target/tests-c/%) $(C_TESTS:%=target/tests-c/%.debian)

# Programs are linked against these names, so one may be added to the list but never taken off it.
test-symbols: all
	@nm -D --defined-only --format=just-symbols $(STAGE)/lib/libtepui.so | LC_ALL=C sort | diff include/symbols.txt -
	@echo "The library exports the $$(wc -l < include/symbols.txt) symbols of include/symbols.txt"

test-enums: all
	@$(NEED) python3 khronos-api
	tests/extension_enums.py $(STAGE)/lib

.SECONDARY: $(SUPPORT_OBJECTS)
target/tests-c/support/%.o: tests-c/support/%.c $(C_SUPPORT) $(STAGE)/include/tepui.h
	@mkdir -p $(@D)
	$(CC) $(C_FLAGS) -I$(STAGE)/include -c -o $@ $<

target/tests-c/%: tests-c/%.c $(SUPPORT_OBJECTS) | all
	$(CC) $(C_FLAGS) $(USE_STAGE) -o $@ $^ -lGL -lEGL -lm -pthread

target/tests-c/%.debian: tests-c/%.c $(SUPPORT_OBJECTS) | all test-packages
	$(CC) $(C_FLAGS) -Iinclude $(filter-out -I%,$(USE_STAGE)) -o $@ $^ -lGL -lEGL -lm -pthread
