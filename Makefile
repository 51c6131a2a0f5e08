BIN := node_modules/.bin
SOURCE_FOLDERS := proto core agent coordinator deploy cli
SOURCES := $(shell find $(SOURCE_FOLDERS) -name '*.ts' -o -name '*.tsx' -o -name '*.css' -o -name '*.html' -o -name '*.svg')

.PHONY: build demo test check format proto bench bench-api bench-entities bench-watches accuracy clean

build: dist/.built

demo: build
	@node dist/cli/main.js demo

test: build
	$(BIN)/vitest run

ROWS ?= 10000 100000 1000000
OUT ?= build/results
export MATCHTREE_DATA ?= $(abspath ../shared/data)

bench: node_modules/.installed
	$(BIN)/tsc --project test/bench
	node build/bench/test/bench/main.js --rows '$(ROWS)' --out '$(OUT)'

bench-api: node_modules/.installed
	$(BIN)/tsc --project test/bench
	node build/bench/test/bench/api.js --rows '$(lastword $(ROWS))'

bench-entities bench-watches: bench-%: build
	$(BIN)/tsc --project test/bench
	node build/bench/test/bench/$*.js

SETS ?= .

accuracy: build
	$(BIN)/tsc --project test/bench
	node build/bench/test/bench/accuracy.js --sets '$(SETS)' --out '$(OUT)'

# Everything that CI asks besides the tests. Building checks the types of all but the console.
check: build
	$(BIN)/tsc --project coordinator/console
	$(BIN)/eslint --max-warnings 0 .
	$(BIN)/prettier --check .
	$(BIN)/buf lint
	$(BIN)/buf format --diff --exit-code
	rm -rf build/proto && $(BIN)/buf generate --output build
	diff -r build/proto/generated proto/generated || { echo 'The generated code is stale: run "make proto".'; exit 1; }
	$(BIN)/depcruise $(SOURCE_FOLDERS)

format: node_modules/.installed
	$(BIN)/prettier --write --log-level warn .
	$(BIN)/buf format --write

proto: node_modules/.installed
	$(BIN)/buf generate

clean:
	rm -rf dist build

node_modules/.installed: package.json package-lock.json
	npm ci --include=dev --ignore-scripts
	@touch $@

dist/.built: node_modules/.installed tsconfig.json $(SOURCES)
	rm -rf dist
	$(BIN)/tsc
	$(BIN)/vite build --logLevel warn coordinator/console
	@chmod +x dist/cli/main.js
	@touch $@
