# `make` builds bin/lemmine. bench/README.md explains the benchmarks, and docs/gpu.md the GPU targets.

VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo devel)
DIST ?= dist
PLATFORMS ?= linux-amd64 linux-arm64 darwin-amd64 darwin-arm64 windows-amd64 windows-arm64
SHA256 ?= $(if $(shell command -v sha256sum),sha256sum,shasum -a 256)
BENCH ?=
BENCH_OUT ?= lemmine-out/bench

# The version is read once, so that all the archives of a release agree.
VERSION := $(VERSION)
go_flags = -ldflags "-s -w -X main.version=$(VERSION)"
archives = $(addprefix dist-,$(PLATFORMS))

.PHONY: build test lint install bench bench-compare dist $(archives) clean

build:
	CGO_ENABLED=0 go build $(go_flags) -o bin/lemmine ./cmd/lemmine

test:
	go test ./...

lint:
	go vet ./...
	golangci-lint run ./...

install:
	CGO_ENABLED=0 go install $(go_flags) ./cmd/lemmine

bench: build
	bin/lemmine bench --out "$(BENCH_OUT)/baseline" $(BENCH)

bench-compare: build
	bin/lemmine bench --baseline "$(BENCH_OUT)/baseline/bench.json" --out "$(BENCH_OUT)/change" $(BENCH)

dist: $(archives)
	cd "$(DIST)" && $(SHA256) $(foreach platform,$(PLATFORMS),$(call archive,$(platform))) > SHA256SUMS

release = lemmine-$(VERSION)-$(1)
archive = $(call release,$(1)).$(if $(filter windows-%,$(1)),zip,tar.gz)

$(archives): dist-%: README.md LICENSE
	rm -rf "$(DIST)/$(call release,$*)" "$(DIST)/$(call archive,$*)"
	mkdir -p "$(DIST)/$(call release,$*)"
	CGO_ENABLED=0 GOOS=$(word 1,$(subst -, ,$*)) GOARCH=$(word 2,$(subst -, ,$*)) \
		go build -trimpath $(go_flags) -o "$(DIST)/$(call release,$*)/" ./cmd/lemmine
	cp -R README.md LICENSE docs examples bench "$(DIST)/$(call release,$*)"
	cd "$(DIST)" && $(if $(filter windows-%,$*),zip -qr,tar -czf) "$(call archive,$*)" "$(call release,$*)"
	rm -r "$(DIST)/$(call release,$*)"

clean:
	rm -rf bin dist

include kernels/gpu.mk
