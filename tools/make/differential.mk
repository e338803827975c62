# The same random texture calls on Tepui and on Debian's Mesa.

.PHONY: test-differential
test: test-differential

test-differential: all target/tests-c/differential
	@$(NEED) libegl1 libegl-mesa0 libgl1-mesa-dri
	@tools/scripts/run-c-tests target/tests-c/differential

target/tests-c/differential: $(wildcard tests-c/differential/*) | test-packages
	@mkdir -p $(@D)
	$(CC) $(C_FLAGS) -DTEPUI_LIBRARY='"$(abspath $(STAGE)/lib/libtepui.so)"' -o $@ $(filter %.c,$^) -ldl -lm
