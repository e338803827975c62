# `make demo` and `make demo FILE=x.ktx`: a plain OpenGL program, linked against target/tepui.

DEMO := target/demo

.PHONY: demo test-demo
demo: all $(DEMO)/demo
	@TEPUI_LOG=$${TEPUI_LOG:-warn} $(DEMO)/demo examples $(DEMO) $(if $(FILE),"$(FILE)")

test: test-demo
test-demo: all $(DEMO)/demo
	@$(NEED) python3
	python3 tests/test_demo.py

$(DEMO)/demo: $(wildcard examples/*.c examples/*.h) $(STAGE)/include/tepui.h | all
	@mkdir -p $(@D)
	$(CC) $(C_FLAGS) -O2 $(USE_STAGE) -o $@ $(filter %.c,$^) -lGL -lEGL -lm
