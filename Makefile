# `make` lays out target/tepui as an install prefix. PROFILE=dev builds faster and checks more.

PROFILE ?= release
CARGO ?= cargo
STAGE := target/tepui
BUILT := target/$(if $(filter dev,$(PROFILE)),debug,$(PROFILE))
C_FLAGS := -std=gnu11 -O1 -Wall -Wextra -Werror $(CFLAGS)
USE_STAGE := -I$(STAGE)/include -L$(STAGE)/lib -Wl,-rpath,$(abspath $(STAGE)/lib)
NEED := tools/scripts/need-packages

.PHONY: all clean
.DEFAULT_GOAL := all

include $(sort $(wildcard tools/make/*.mk))

clean:
	$(CARGO) clean
