# What the tests of faults need, and `make valgrind`, which runs tests-c under memcheck.

# A locale whose decimal point is a comma.
target/tests-c/fault_host target/tests-c/fault_host.debian: | target/tests-c/de_DE
target/tests-c/de_DE:
	@$(NEED) locales
	@mkdir -p $(@D)
	localedef --inputfile=de_DE --charmap=ISO-8859-1 $@

# Valgrind keeps neither address-space caps nor rounding modes, so the tests of those are left out.
VALGRIND_TESTS = $(addprefix target/tests-c/,$(or $(ONLY),$(filter-out fault_heap fault_host fault_memory,$(C_TESTS))))
# A forked child loses what the other threads held, so only the parent reports, and its log is the verdict.
VALGRIND_LOG := target/tests-c/valgrind.log
VALGRIND := valgrind --quiet --log-file=$(VALGRIND_LOG) --fair-sched=yes --child-silent-after-fork=yes \
	--leak-check=full --show-leak-kinds=definite

.PHONY: valgrind
.SECONDEXPANSION:
valgrind: $$(VALGRIND_TESTS)
	@$(NEED) valgrind
	@for test in $^; do printf '%s: ' $$test; $(VALGRIND) $$test && ! grep . $(VALGRIND_LOG) || exit; done
