# `make demo` and `make demo FILE=x.ktx`: a plain OpenGL program, linked against target/tepui.
# A file that the demo refuses, with status 2, goes to `tepui texture`, which reads many more kinds.

DEMO := target/demo

.PHONY: demo test-demo test-texture-files
demo: all $(DEMO)/demo
	@TEPUI_LOG=$${TEPUI_LOG:-warn} $(DEMO)/demo examples $(DEMO) $(if $(FILE),"$(FILE)") || { \
		[ $$? = 2 ] && echo "The demo cannot use that file, so tepui texture takes over." && \
		$(STAGE)/bin/tepui texture --png $(DEMO)/texels.png -- "$(FILE)"; }

test: test-demo test-texture-files
test-demo: all $(DEMO)/demo
	@$(NEED) python3
	python3 -B tests/test_demo.py

test-texture-files: all
	@$(NEED) python3 zstd
	python3 -B tests/test_texture_files.py

$(DEMO)/demo: $(wildcard examples/*.c examples/*.h) $(STAGE)/include/tepui.h | all
	@mkdir -p $(@D)
	$(CC) $(C_FLAGS) -O2 $(USE_STAGE) -o $@ $(filter %.c,$^) -lGL -lEGL -lm
