# The block codecs' benchmark. ROWS="BC7 ETC2" selects rows by name.

.PHONY: bench-codecs
bench-codecs: bench-data
	@$(NEED) g++
	$(CARGO) run --release --manifest-path benches/codecs/Cargo.toml --target-dir target/benches -- $(ROWS)
