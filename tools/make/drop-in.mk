# `make test-drop-in`: programs that were built for the system's GL reach Tepui by each way in, under a private Xvfb.
# `make test-host`: host mode over Debian's Mesa.
# `make test-packaging`: the tarball, the .deb and `make install` from a fresh clone, which takes a second build.

DROP_IN := target/drop-in
DROP_IN_PACKAGES := python3 xvfb libgl-dev libegl-dev libgles-dev libopengl-dev libosmesa6-dev libx11-dev \
	libglfw3-dev libsdl2-dev libglew-dev libepoxy-dev libglut-dev mesa-utils waffle-utils python3-opengl python3-moderngl python3-pil \
	glmark2-x11 glmark2-es2-x11 g++ libgc-dev
DROP_IN_PROGRAMS := $(patsubst tests/programs/%.c,$(DROP_IN)/%,$(wildcard tests/programs/*.c))
# Debian's, which sees Debian's Python packages.
UNITTEST := PROFILE=$(PROFILE) /usr/bin/python3 -B -m unittest discover --start-directory
TEST_PACKAGES += libosmesa6-dev

.PHONY: test-drop-in test-host test-packaging drop-in-packages
test-drop-in: all $(DROP_IN_PROGRAMS) $(DROP_IN)/glx $(DROP_IN)/glx_toolkits $(DROP_IN)/egl_x11 \
		$(DROP_IN)/plugins/libplugin.so $(DROP_IN)/libstopped_clock.so
	@$(NEED) libglx-mesa0 libgl1-mesa-dri
	$(UNITTEST) tests --pattern 'test_drop_in*.py' $(if $(ONLY),-k $(ONLY))

test-host: all $(DROP_IN)/host $(DROP_IN)/host_supply $(DROP_IN)/mistakes $(DROP_IN)/draw_astc $(DROP_IN)/libstopped_clock.so
	@$(NEED) libegl-mesa0 libglx-mesa0 libgl1-mesa-dri astcenc g++ glmark2-x11 glmark2-es2-x11
	$(UNITTEST) tests --pattern test_host.py $(if $(ONLY),-k $(ONLY))

test-packaging: dist
	@$(NEED) python3 git cmake pkgconf
	$(UNITTEST) tests --pattern test_packaging.py $(if $(ONLY),-k $(ONLY))

drop-in-packages:
	@$(NEED) $(DROP_IN_PACKAGES)

$(DROP_IN)/dump: LIBRARIES := -lOSMesa
$(DROP_IN)/glfw: LIBRARIES := -lglfw -lGL
$(DROP_IN)/sdl: LIBRARIES := -lSDL2 -lGL
$(DROP_IN)/glew: LIBRARIES := -lglfw -lGLEW -lGL
$(DROP_IN)/epoxy: LIBRARIES := -lglfw -lepoxy
$(DROP_IN)/glut $(DROP_IN)/teapot: LIBRARIES := -lglut -lGL
$(DROP_IN)/mistakes $(DROP_IN)/draw_astc: LIBRARIES := -lEGL -lOpenGL
$(DROP_IN)/bystander: LIBRARIES := -Wl,--enable-new-dtags,-rpath,'$$ORIGIN/plugins'

# These know nothing of Tepui: they have the system's headers and libraries, and no run path to ours.
$(DROP_IN)/%: tests/programs/%.c $(wildcard tests/programs/*.h) | drop-in-packages
	@mkdir -p $(@D)
	$(CC) $(C_FLAGS) -Wl,-z,now -o $@ $< $(LIBRARIES)

$(DROP_IN)/%: tests-c/on-system/%.c $(wildcard tests-c/on-system/*.h tests-c/support/*) | all drop-in-packages
	@mkdir -p $(@D)
	$(CC) $(C_FLAGS) $(USE_STAGE) -o $@ $< $(wildcard tests-c/support/*.c) -lGL -lEGL -lX11 -lm -pthread

$(DROP_IN)/libstopped_clock.so:
	@mkdir -p $(@D)
	echo 'int gettimeofday(long *time) { return time[0] = time[1] = 0; }' | $(CC) $(C_FLAGS) -shared -fPIC -x c -o $@ -

$(DROP_IN)/plugins/libplugin.so:
	@mkdir -p $(@D)
	echo 'int answer = 42;' | $(CC) $(C_FLAGS) -shared -fPIC -x c -o $@ -

# glmark2's score on the system's driver, alone and under host mode in turn. The spread of each shows the noise.
.PHONY: bench-host
bench-host: all
	@$(NEED) xvfb xauth glmark2-x11 libglx-mesa0 libgl1-mesa-dri
	@xvfb-run -a sh -c 'for round in 1 2 3; do for way in env "$(STAGE)/bin/tepui run --host"; do \
		echo "$$($$way glmark2 --size 320x240 -b :duration=0.5 | grep Score) $$way"; done; done'
