# `make install`, `make uninstall` and `make dist`.
#
# The whole staged prefix goes into PREFIX/lib/tepui, where no search path finds its libGL or its headers unasked. Only
# the command and the files for pkg-config and CMake appear in PREFIX itself.

PREFIX ?= /usr/local
ROOT = $(DESTDIR)$(PREFIX)
DIST := target/dist
TARBALL := tepui-$(VERSION)-$(shell uname -m)

# $(call copy-prefix,FOLDER,LIBRARY): the staged prefix, the docs and the demo. LIBRARY is what libglvnd is to open.
define copy-prefix
	rm -rf "$1"
	mkdir -p "$1/share/doc"
	cp -RP $(STAGE)/. "$1"
	cp -R $(wildcard README.md LICENSE*) docs examples "$1/share/doc"
	sed 's|@LIBRARY@|$2|' tools/packaging/vendor.json.in > "$1/$(VENDOR_FILE)"
	chmod -R a+rX,go-w "$1"
endef

.PHONY: install install-files uninstall dist
install: all
	@$(MAKE) --no-print-directory install-files

install-files:
	$(call copy-prefix,$(ROOT)/lib/tepui,$(abspath $(PREFIX))/lib/tepui/lib/libtepui.so)
	mkdir -p "$(ROOT)/bin" "$(ROOT)/lib/pkgconfig" "$(ROOT)/lib/cmake"
	ln -sfn ../lib/tepui/bin/tepui "$(ROOT)/bin/tepui"
	ln -sfn ../tepui/lib/cmake/Tepui "$(ROOT)/lib/cmake/Tepui"
	sed '1s|/\.\./\.\.$$|/../tepui|' $(STAGE)/lib/pkgconfig/tepui.pc > "$(ROOT)/lib/pkgconfig/tepui.pc"

uninstall:
	rm -rf "$(ROOT)/lib/tepui"
	rm -f "$(ROOT)/bin/tepui" "$(ROOT)/lib/cmake/Tepui" "$(ROOT)/lib/pkgconfig/tepui.pc"

dist: all
	rm -rf $(DIST)
	$(call copy-prefix,$(DIST)/$(TARBALL),libtepui.so)
	tar -C $(DIST) --owner=0 --group=0 -czf $(DIST)/$(TARBALL).tar.gz $(TARBALL)
	@$(MAKE) --no-print-directory install-files DESTDIR=$(DIST)/deb PREFIX=/usr
	mkdir $(DIST)/deb/DEBIAN
	glibc=$$(objdump -p $(STAGE)/lib/libtepui.so $(STAGE)/bin/tepui | sed -n 's/.* GLIBC_\(2.*\)/\1/p' | sort -V | tail -1); \
	sed "s/@VERSION@/$(VERSION)/; s/@ARCHITECTURE@/$$(dpkg --print-architecture)/; s/@GLIBC@/$$glibc/" \
		tools/packaging/control.in > $(DIST)/deb/DEBIAN/control
	chmod -R a+rX,go-w $(DIST)/deb
	dpkg-deb --root-owner-group -Zgzip --build $(DIST)/deb $(DIST)
	rm -rf $(DIST)/deb $(DIST)/$(TARBALL)
