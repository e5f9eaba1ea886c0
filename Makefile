# The entry points. docs/testing.md describes them and their variables.

PREFIX ?= $(HOME)/.local
CARGO ?= cargo
# Every target builds the same set of crates, so that they share one build of the dependencies.
BUILD = --release --workspace
RUNTIME = --release --manifest-path runtime/Cargo.toml --target-dir target/runtime/tests
BIN = target/release

RUNS ?= 3
COUNT ?= 1000
DURATION ?= 1800
# The LLD that comes with Rust, if it does. The long runs link with it, which is quicker.
LLD ?= $(wildcard $(shell rustc --print target-libdir)/../bin/rust-lld)
FUZZ = $(BIN)/tailwater-fuzz --count $(COUNT) $(if $(SEED),--seed $(SEED)) $(if $(LLD),--lld '$(LLD)') $(FLAGS)

.PHONY: all demo setup lint test bench bench-compile worth analysis-table fuzz mutate planted-bugs fuzz-parsers valgrind install uninstall dist test-install clean
.NOTPARALLEL:

all:
	$(CARGO) build $(BUILD)

demo: all
	$(BIN)/tailwater run examples/raytracer.scm < examples/raytracer.in
	$(BIN)/tailwater compare examples/raytracer.scm --input examples/raytracer.input

setup:
	scripts/setup lint cross chez valgrind

lint:
	scripts/setup lint
	scripts/planted-bugs check
	$(CARGO) fmt --all --check
	$(CARGO) fmt --manifest-path runtime/Cargo.toml --check
	$(CARGO) clippy $(BUILD) --all-targets -- -D warnings
	$(CARGO) clippy $(RUNTIME) --all-targets -- -D warnings

# The settings that narrow a run during development do not apply here.
test: export TAILWATER_HOST_ONLY =
test: export TAILWATER_TEST_MATRIX =
test: setup lint
	scripts/setup browser system
	$(CARGO) test $(RUNTIME)
	$(CARGO) test $(BUILD) --no-fail-fast -- --quiet
	scripts/test-install

bench: all
	scripts/setup twins $(if $(CHEZ),,chez10) $(if $(RIVALS),rivals)
	$(BIN)/tailwater-bench $(if $(DIR),--folder '$(DIR)') --runs $(RUNS) $(if $(RIVALS),--rivals) \
		$(if $(CHEZ),--chez '$(CHEZ)') $(if $(CHART),--chart '$(CHART)') --flags '$(FLAGS)' $(NAMES)

bench-compile: export TAILWATER_TEST_TIMEOUT ?= 3600
bench-compile: all
	scripts/setup chez
	$(BIN)/tailwater-bench-compile $(if $(SIZE),--lines $(SIZE)) $(if $(FACTOR),--factor $(FACTOR)) \
		$(if $(FROM),--from $(FROM)) $(if $(ROUNDS),--rounds $(ROUNDS)) $(addprefix --program ,$(PROGRAMS)) $(SHAPES)

worth: all
	scripts/setup valgrind
	$(BIN)/tailwater-worth --folder '$(or $(DIR),examples)' $(if $(BASELINE),--baseline '$(BASELINE)') $(FLAGS) $(NAMES)

analysis-table: all
	$(BIN)/tailwater-analysis-table

fuzz: all
	scripts/setup cross chez
	$(FUZZ)

mutate: all
	scripts/setup cross
	$(FUZZ) --mutate

planted-bugs: all
	scripts/setup chez
	scripts/planted-bugs build
	scripts/planted-bugs hunt 300

fuzz-parsers:
	scripts/fuzz-parsers $(DURATION) $(NAMES)

valgrind:
	scripts/setup valgrind
	TAILWATER_TEST_VALGRIND=all TAILWATER_TEST_TIMEOUT=1800 $(CARGO) test $(BUILD) --test programs -- ::valgrind

install: all
	scripts/install $(BIN)/tailwater '$(DESTDIR)$(PREFIX)'

uninstall:
	cd '$(DESTDIR)$(PREFIX)' && rm -rf bin/tailwater share/doc/tailwater share/man/man1/tailwater.1 \
		share/man/man1/tailwater-*.1 share/bash-completion/completions/tailwater \
		share/zsh/site-functions/_tailwater share/fish/vendor_completions.d/tailwater.fish

dist: all
	scripts/dist $(BIN)/tailwater target/dist

test-install: all
	scripts/test-install

clean:
	$(CARGO) clean
