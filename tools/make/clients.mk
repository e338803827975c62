# `make clients`: unmodified programs draw on Tepui and on llvmpipe, and the pictures are compared.
# `make bench-clients` compares their frame rates too. ONLY="vtk mujoco" takes the clients whose names contain a word.

CLIENTS := target/clients
CLIENT_PACKAGES := python3-venv xvfb libgl-dev libegl-dev libgles2 libopengl0 libglx-mesa0 libegl-mesa0 libgl1-mesa-dri \
	libosmesa6 libglu1-mesa libsdl2-dev glmark2-x11 glmark2-es2-x11 apitrace libfontconfig1 fonts-dejavu-core \
	python3-gi python3-opengl gir1.2-gtk-3.0 gir1.2-gtk-4.0 blender
COMPARE := PYTHONPATH=tests $(CLIENTS)/venv/bin/python -B -u tests/clients/compare.py
SECONDS_A_SCENE ?= 2

.PHONY: clients bench-clients client-packages
clients bench-clients: all $(CLIENTS)/venv/requirements.txt $(CLIENTS)/scene_sdl
	@$(COMPARE) $(if $(filter bench-%,$@),--seconds $(SECONDS_A_SCENE) --mesa "$(MESA_LIBRARIES)") $(ONLY)

bench-clients: $(MESA_DRIVER)

client-packages:
	@$(NEED) $(CLIENT_PACKAGES)

$(CLIENTS)/venv/requirements.txt: tests/clients/requirements.txt | client-packages
	/usr/bin/python3 -m venv $(@D)
	$(@D)/bin/pip install --quiet --no-deps --requirement $<
	@cp $< $@

$(CLIENTS)/scene_sdl: tests/clients/scene_sdl.c | client-packages
	@mkdir -p $(@D)
	$(CC) $(C_FLAGS) -o $@ $< -lSDL2
