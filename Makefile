BIN := node_modules/.bin
SOURCE_FOLDERS := proto core agent coordinator deploy cli
SOURCES := $(shell find $(SOURCE_FOLDERS) -name '*.ts' -o -name '*.tsx' -o -name '*.css' -o -name '*.html' -o -name '*.svg')

.PHONY: build demo test test-long test-install faults soak check format proto pins fixtures bench bench-api bench-entities bench-watches bench-growth fuzz accuracy clean

build: dist/.built

demo: build
	@node dist/cli/main.js demo

test: build
	$(BIN)/vitest run --project 'quick*' --outputFile build/tests/quick.json

test-long: build
	$(BIN)/vitest run --project long --outputFile build/tests/long.json

test-install:
	test/install/run

SEED ?= 1

fuzz: build
	MATCHTREE_FUZZ_SEED='$(SEED)' MATCHTREE_FUZZ_SCALE=10 $(BIN)/vitest run test/input

# SEED repeats a run, and MINUTES sets the length of a soak.
faults soak: build
	$(BIN)/vitest run --config test/faults/campaign/vitest.config.ts $@.run

ROWS ?= 10000 100000 1000000
OUT ?= build/results
export MATCHTREE_DATA ?= $(abspath ../shared/data)

bench: node_modules/.installed
	$(BIN)/tsc --project test/bench
	node build/bench/test/bench/main.js --rows '$(ROWS)' --out '$(OUT)'

bench-api: node_modules/.installed
	$(BIN)/tsc --project test/bench
	node build/bench/test/bench/api.js --rows '$(lastword $(ROWS))'

bench-entities bench-watches bench-growth: bench-%: build
	$(BIN)/tsc --project test/bench
	node build/bench/test/bench/$*.js

SETS ?= .

accuracy: build
	$(BIN)/tsc --project test/bench
	node build/bench/test/bench/accuracy.js --sets '$(SETS)' --out '$(OUT)'

PROTO_PIN := test/compatibility/pins/protocol.binpb

# Everything that CI asks besides the tests. Building checks the types of all but the console.
check: build
	$(BIN)/tsc --project coordinator/console
	$(BIN)/eslint --max-warnings 0 .
	$(BIN)/prettier --check .
	$(BIN)/buf lint
	$(BIN)/buf breaking --against $(PROTO_PIN)
	$(BIN)/buf format --diff --exit-code
	rm -rf build/proto && $(BIN)/buf generate --output build
	diff -r build/proto/generated proto/generated || { echo 'The generated code is stale: run "make proto".'; exit 1; }
	$(BIN)/depcruise $(SOURCE_FOLDERS)

format: node_modules/.installed
	$(BIN)/prettier --write --log-level warn .
	$(BIN)/buf format --write

proto: node_modules/.installed
	$(BIN)/buf generate

# Accepts what has been added to the public interface (docs/compatibility.md). It refuses to accept a broken protocol.
pins: build
	test ! -e $(PROTO_PIN) || $(BIN)/buf breaking --against $(PROTO_PIN)
	$(BIN)/buf build --exclude-source-info --output $(PROTO_PIN)
	$(BIN)/vitest run test/compatibility/pins.test.ts --update

fixtures: build
	SET='$(SET)' $(BIN)/vitest run --config test/compatibility/fixtures.config.ts

clean:
	rm -rf dist build

# The last two flags undo what npm passes down when it builds the package for `install -g` or `pack --dry-run`.
node_modules/.installed: package.json package-lock.json
	npm ci --include=dev --ignore-scripts --global=false --dry-run=false
	@touch $@

dist/.built: node_modules/.installed tsconfig.json $(SOURCES)
	rm -rf dist
	$(BIN)/tsc
	$(BIN)/vite build --logLevel warn coordinator/console
	@chmod +x dist/cli/main.js
	@touch $@
