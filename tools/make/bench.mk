# `make bench`: Tepui beside llvmpipe. ROWS="decode draw" takes the rows whose names contain one of the words.
# The rows that need piglit or PyPI run only when ROWS names them, or is `all`.

BENCH := target/bench
BENCH_PHOTO := /usr/share/backgrounds/picosdeeuropa_by_Aitzol_Berasategi.jpg
BENCH_DATA := $(BENCH)/photo.ppm $(BENCH)/photo-4x4.astc $(BENCH)/photo-8x8.astc

# The peer is conda-forge's Mesa if micromamba is there to install it. An empty MESA_PREFIX means the system's.
MESA_PREFIX ?= $(if $(shell command -v micromamba),target/mesa)
MESA_LIBRARIES = $(abspath $(MESA_PREFIX:%=%/lib))
MESA_DRIVER = $(MESA_PREFIX:%=%/lib/libEGL_mesa.so.0)

HEAVY_WORDS := piglit glmark2 moderngl mujoco pyrender vtk
HEAVY_ROWS = $(if $(filter all,$(ROWS)),$(HEAVY_WORDS),$(filter $(HEAVY_WORDS),$(ROWS)))
CLIENT_ROWS = $(filter-out piglit,$(HEAVY_ROWS))
DRIVER_ROWS = $(filter-out all $(HEAVY_WORDS),$(ROWS))
WANTS_DRIVER_ROWS = $(or $(DRIVER_ROWS),$(filter all,$(or $(ROWS),all)))
# llvmpipe skips most of astc.txt, so its time says nothing.
TIMED_LISTS := textures glsl-compile draw legacy

.PHONY: bench bench-data bench-peer
bench: all bench-peer $(MESA_DRIVER) bench-data $(BENCH)/bench
	@$(if $(WANTS_DRIVER_ROWS),$(BENCH)/bench $(STAGE)/lib "$(MESA_LIBRARIES)" $(BENCH) $(DRIVER_ROWS))
	@strip -o $(BENCH)/stripped.so $(STAGE)/lib/libtepui.so
	@echo "The stripped library has $$(wc -c < $(BENCH)/stripped.so) bytes."
	@$(if $(filter piglit,$(HEAVY_ROWS)),$(NEED) piglit && tests/conformance/run --time $(TIMED_LISTS:%=tests/conformance/%.txt))
	@$(if $(CLIENT_ROWS),$(MAKE) --no-print-directory bench-clients ONLY="$(CLIENT_ROWS)")

bench-data: $(BENCH_DATA)

bench-peer:
	@$(NEED) libegl-dev libgl-dev libopengl-dev libegl-mesa0 libgl1-mesa-dri

target/mesa/lib/libEGL_mesa.so.0:
	micromamba create --quiet --yes --prefix $(abspath target/mesa) --override-channels --channel conda-forge mesalib

# It has no run path, so that LD_LIBRARY_PATH chooses the driver. libGL would make llvmpipe load X11's GLX too.
$(BENCH)/bench: $(wildcard benches/driver/*.[ch] benches/driver/frames/*) | bench-peer
	@mkdir -p $(@D)
	$(CC) $(C_FLAGS) -O2 -o $@ $(filter %.c,$^) -lOpenGL -lEGL -lm

$(BENCH)/photo.ppm:
	@$(NEED) lomiri-wallpapers-16.04 libjpeg-turbo-progs
	@mkdir -p $(@D)
	djpeg -crop 2048x2048+608+400 -outfile $@ $(BENCH_PHOTO)

$(BENCH)/photo-%.astc: $(BENCH)/photo.ppm
	@$(NEED) astcenc
	astcenc -cl $< $@ $* -medium -silent
