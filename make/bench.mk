# `make bench`: Tepui beside Debian's llvmpipe. ROWS="decode draw" takes the rows whose names contain one of the words.

BENCH := target/bench
BENCH_PHOTO := /usr/share/backgrounds/picosdeeuropa_by_Aitzol_Berasategi.jpg
BENCH_DATA := $(BENCH)/photo.ppm $(BENCH)/photo-4x4.astc $(BENCH)/photo-8x8.astc

.PHONY: bench bench-data bench-peer
bench: all bench-peer bench-data $(BENCH)/bench
	@$(BENCH)/bench $(STAGE)/lib $(BENCH) $(ROWS)

bench-data: $(BENCH_DATA)

bench-peer:
	@$(NEED) libegl-dev libgl-dev libopengl-dev libegl-mesa0 libgl1-mesa-dri

# It has no run path, so that LD_LIBRARY_PATH chooses the driver. libGL would make llvmpipe load X11's GLX too.
$(BENCH)/bench: $(wildcard benches/driver/*) | bench-peer
	@mkdir -p $(@D)
	$(CC) $(C_FLAGS) -O2 -o $@ $(filter %.c,$^) -lOpenGL -lEGL -lm

$(BENCH)/photo.ppm:
	@$(NEED) lomiri-wallpapers-16.04 libjpeg-turbo-progs
	@mkdir -p $(@D)
	djpeg -crop 2048x2048+608+400 -outfile $@ $(BENCH_PHOTO)

$(BENCH)/photo-%.astc: $(BENCH)/photo.ppm
	@$(NEED) astcenc
	astcenc -cl $< $@ $* -medium -silent
