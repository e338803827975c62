# The install prefix: one library under all its names, the command, headers, and the files that others find it by.

LIBRARY_NAMES := libGL.so.1 libEGL.so.1 libGLESv2.so.2 libOpenGL.so.0 libGLX.so.0 libOSMesa.so.8
VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
VENDOR_FILE := share/glvnd/egl_vendor.d/10_tepui.json

.PHONY: library
all: library $(STAGE)/include/tepui.h $(STAGE)/$(VENDOR_FILE) \
	$(addprefix $(STAGE)/lib/,pkgconfig/tepui.pc cmake/Tepui/TepuiConfig.cmake cmake/Tepui/TepuiConfigVersion.cmake)

library:
	$(CARGO) build --profile $(PROFILE) --package tepui --package tepui-command
	@mkdir -p $(STAGE)/lib $(STAGE)/bin
	@install -C -m 755 $(BUILT)/tepui $(STAGE)/bin/tepui
	@install -C -m 755 $(BUILT)/libtepui.so $(STAGE)/lib/libtepui.so
	@for name in $(LIBRARY_NAMES) $(basename $(LIBRARY_NAMES)); do ln -sf libtepui.so $(STAGE)/lib/$$name; done

$(STAGE)/include/tepui.h: include/tepui.h $(shell find glapi/src/bin glapi/static glapi/header-registry -type f)
	crate=$$($(CARGO) metadata --locked --format-version 1 --filter-platform host-tuple \
		--manifest-path glapi/header-registry/Cargo.toml | grep -o '[^"]*/gloam[^/"]*/Cargo.toml') && \
	$(CARGO) run --quiet --package tepui-glapi --bin headers -- "$${crate%/*}/bundled/xml" $(@D)
	install -m 644 $< $@

$(STAGE)/lib/pkgconfig/%: tools/packaging/%.in Cargo.toml
	@mkdir -p $(@D)
	@sed 's/@VERSION@/$(VERSION)/' $< > $@

$(STAGE)/lib/cmake/Tepui/%: tools/packaging/%.in Cargo.toml
	@mkdir -p $(@D)
	@sed 's/@VERSION@/$(VERSION)/' $< > $@

$(STAGE)/$(VENDOR_FILE): tools/packaging/vendor.json.in
	@mkdir -p $(@D)
	@sed 's|@LIBRARY@|$(abspath $(STAGE))/lib/libtepui.so|' $< > $@
