# The CUDA back end. Run from the root of the repository; docs/gpu.md explains the targets.

GPU_TOOLS ?= $(or $(XDG_CACHE_HOME),$(HOME)/.cache)/lemmine/cuda
GPU_WORKER ?= bin/lemmine-gpu
GPU_STANDIN ?= bin/standin
GPU_PTX ?= internal/gpuworker/kernels.ptx
CUDA_CLANG ?= clang-16
PTXAS ?= $(GPU_TOOLS)/nvidia/cuda_nvcc/bin/ptxas
CUDA_INCLUDE ?= $(firstword $(dir $(wildcard $(addsuffix /include/cuda.h, \
	$(GPU_TOOLS)/nvidia/cuda_runtime $(CUDA_HOME) /usr/local/cuda /opt/cuda /usr))))

gpu_cgo = CGO_ENABLED=1 CGO_CFLAGS="-O2 -Wno-deprecated-declarations -I$(CUDA_INCLUDE)" CGO_LDFLAGS="-L$(GPU_TOOLS)/link"
gpu_sources = $(wildcard kernels/cuda/*)
gpu_standin_sources = $(wildcard internal/gputest/standin/*)

.PHONY: gpu gpu-header gpu-tools gpu-standin gpu-test gpu-lint gpu-registers ptx

# The worker is linked against an empty library with the driver's names, and finds the real one
# when it runs. So it can be built on a machine with no driver, or with one older than cuda.h.
$(GPU_TOOLS)/link/libcuda.so: $(wildcard $(CUDA_INCLUDE)/cuda.h) | gpu-header
	mkdir -p "$(@D)"
	$(CC) -E -P "$(CUDA_INCLUDE)/cuda.h" | grep -oE '\<cu[A-Z][A-Za-z0-9_]* *\(' | sort -u | sed 's/.*/void &void) {}/' \
		| $(CC) -shared -fPIC -xc - -Wl,-soname,libcuda.so.1 -o "$@.$$$$" && mv "$@.$$$$" "$@"

gpu-header:
	@grep -qs 'define CUDA_VERSION 12' "$(CUDA_INCLUDE)/cuda.h" || \
		{ echo "cuda.h of CUDA 12 was not found: run 'make gpu-tools', or set CUDA_INCLUDE" >&2; exit 1; }

gpu-tools:
	python3 -m pip install --quiet --no-deps --upgrade --target "$(GPU_TOOLS)" \
		nvidia-cuda-nvcc-cu12==12.9.86 nvidia-cuda-runtime-cu12==12.9.79

gpu: $(GPU_TOOLS)/link/libcuda.so
	$(gpu_cgo) go build -tags cuda -buildvcs=false -ldflags=-extldflags=-Wl,-z,lazy -o "$(GPU_WORKER)" ./cmd/lemmine-gpu

gpu-test: gpu
	LEMMINE_GPU_TEST="$(abspath $(GPU_WORKER))" go test -count=1 -v -run '^TestRealDevices$$' ./internal/gpu

gpu-lint: $(GPU_TOOLS)/link/libcuda.so
	$(gpu_cgo) go vet -tags cuda ./cmd/lemmine-gpu ./internal/gpuworker
	$(gpu_cgo) golangci-lint run --allow-parallel-runners --build-tags cuda ./cmd/lemmine-gpu ./internal/gpuworker

# For tests only. LEMMINE_GPU_WORKER=$(GPU_STANDIN)/worker runs the real worker on the stand-in.
gpu-standin: $(GPU_STANDIN)/libcuda.so.1
	$(MAKE) -f kernels/gpu.mk gpu GPU_WORKER="$(GPU_STANDIN)/lemmine-gpu"

$(GPU_STANDIN)/libcuda.so.1: $(gpu_sources) $(gpu_standin_sources) kernels/gpu.mk | gpu-header
	mkdir -p "$(@D)"
	install -m 755 internal/gputest/standin/worker "$(@D)/worker"
	ln -sf "$$(g++ -print-file-name=libasan.so)" "$(@D)/libasan.so"
	g++ -std=c++17 -O2 -g1 -Wall -Wextra -Werror -Wno-unknown-pragmas -Wno-maybe-uninitialized -fcf-protection=none \
		-fsanitize=address,alignment,bounds,shift,integer-divide-by-zero -fno-sanitize-recover=all \
		-shared -fPIC -fno-semantic-interposition -Wl,-Bsymbolic,-soname,libcuda.so.1 \
		-isystem "$(CUDA_INCLUDE)" -Ikernels/cuda $(filter %.cpp,$^) -o "$@"

# The path that leads nowhere keeps an installed toolkit from changing the output.
ptx:
	$(CUDA_CLANG) -x cuda -std=c++17 -O3 -Wall -Wextra -Werror -S --cuda-device-only --cuda-gpu-arch=sm_70 \
		--cuda-feature=+ptx63 --cuda-path=/nonexistent -nocudainc -nocudalib kernels/cuda/kernels.cu -o "$(GPU_PTX)"

gpu-registers:
	for architecture in sm_70 sm_80 sm_90; do \
		"$(PTXAS)" --verbose --warn-on-spills --warning-as-error --gpu-name $$architecture -o /dev/null "$(GPU_PTX)" || exit; \
	done
