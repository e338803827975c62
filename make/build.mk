# The install prefix: one library under all its names, headers, and a pkg-config file.

LIBRARY_NAMES := libGL.so.1 libEGL.so.1 libGLESv2.so.2 libOpenGL.so.0 libGLX.so.0 libOSMesa.so.8
VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)

.PHONY: library
all: library $(STAGE)/include/tepui.h $(STAGE)/lib/pkgconfig/tepui.pc

library:
	$(CARGO) build --profile $(PROFILE) --package tepui
	@mkdir -p $(STAGE)/lib
	@install -C -m 755 $(BUILT)/libtepui.so $(STAGE)/lib/libtepui.so
	@for name in $(LIBRARY_NAMES) $(basename $(LIBRARY_NAMES)); do ln -sf libtepui.so $(STAGE)/lib/$$name; done

$(STAGE)/include/tepui.h: include/tepui.h $(shell find glapi/src/bin glapi/static -type f)
	$(CARGO) run --quiet --package tepui-glapi --bin headers -- $(@D)
	install -m 644 $< $@

$(STAGE)/lib/pkgconfig/tepui.pc: make/tepui.pc.in Cargo.toml
	@mkdir -p $(@D)
	sed 's/@VERSION@/$(VERSION)/' $< > $@
