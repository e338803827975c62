# `make conformance`: what needs piglit, which takes 2 GB. ONLY=regex selects commands.

CONFORMANCE_LISTS := textures glsl-compile draw legacy astc

.PHONY: conformance
conformance: all
	@$(NEED) piglit python3
	$(CARGO) test --workspace --test piglit_pictures
	tests/conformance/run --only '$(ONLY)' $(CONFORMANCE_LISTS:%=tests/conformance/%.txt)
