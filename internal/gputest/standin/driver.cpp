// A stand-in for libcuda, for tests only: the calls that lemmine-gpu makes, with the kernels'
// source compiled for the host. It is stricter than the driver. Work in a stream is put off until
// that stream is waited for, so a missing wait reads stale data. New memory holds rubbish, and each
// allocation has AddressSanitizer's red zones around it.
#include <cuda.h>

#include <algorithm>
#include <map>
#include <string>
#include <vector>

#include "faults.h"
#include "threads.h"

#include "kernels.cu"

struct CUctx_st {};
struct CUmod_st {
  std::string ptx;
};
struct CUstream_st {
  std::vector<std::function<void()>> work;
};
struct CUfunc_st {
  size_t argumentBytes;
  std::function<void()> (*bind)(const void *argument);
};

namespace {

template <class Argument> Argument argumentOf(void (*)(Argument));

template <auto kernel> CUfunc_st entry() {
  using Argument = decltype(argumentOf(kernel));
  return {sizeof(Argument), [](const void *argument) -> std::function<void()> {
            return [copy = *static_cast<const Argument *>(argument)] { kernel(copy); };
          }};
}

std::map<std::string, CUfunc_st> entries = {
    {"screenRuns", entry<screenRuns>()}, {"screenRanked", entry<screenRanked>()}, {"screenDrawn", entry<screenDrawn>()},
    {"sweep", entry<sweep>()},           {"compact", entry<compact>()},           {"falsify", entry<falsify>()},
    {"score", entry<score>()},           {"loadOnly", entry<loadOnly>()},
};

// A Heap is device memory or page-locked memory.
struct Heap {
  std::map<uintptr_t, size_t> sizes;
  size_t used = 0;

  void *allocate(size_t bytes) {
    void *memory;
    if (posix_memalign(&memory, 256, bytes) != 0) misuse("the host is out of memory");
    sizes[reinterpret_cast<uintptr_t>(memory)] = bytes;
    used += bytes;
    return memset(memory, 0xa5, bytes);
  }

  bool holds(const void *memory, size_t bytes) const {
    auto address = reinterpret_cast<uintptr_t>(memory);
    auto after = sizes.upper_bound(address);
    return after != sizes.begin() && address + bytes <= std::prev(after)->first + std::prev(after)->second;
  }
} deviceHeap, pinnedHeap;

Faults faults;
bool initialised;
thread_local CUcontext current;

int deviceCount() { return setting("LEMMINE_STANDIN_DEVICES", 1); }
size_t deviceBytes() { return setting("LEMMINE_STANDIN_MEMORY", 256 << 20); }
void *pointer(CUdeviceptr address) { return reinterpret_cast<void *>(address); }

CUresult enqueue(CUstream stream, std::function<void()> work) {
  if (!stream) misuse("the default stream is used, which overlaps with nothing");
  stream->work.push_back(std::move(work));
  return CUDA_SUCCESS;
}

} // namespace

#define REQUIRE(condition, error) \
  if (!(condition)) return CUDA_ERROR_##error
#define ENTER()                          \
  REQUIRE(initialised, NOT_INITIALIZED); \
  if (CUresult error = faults.before(__func__)) return error
#define ENTER_CONTEXT() \
  ENTER();              \
  REQUIRE(current, INVALID_CONTEXT)
#define ENTER_DEVICE(device) \
  ENTER();                   \
  REQUIRE(device >= 0 && device < deviceCount(), INVALID_DEVICE)

CUresult cuInit(unsigned flags) {
  REQUIRE(flags == 0, INVALID_VALUE);
  REQUIRE(deviceCount() > 0, NO_DEVICE);
  initialised = true;
  return faults.before(__func__);
}

CUresult cuDriverGetVersion(int *version) {
  *version = CUDA_VERSION;
  return CUDA_SUCCESS;
}

CUresult cuDeviceGetCount(int *count) {
  ENTER();
  *count = deviceCount();
  return CUDA_SUCCESS;
}

CUresult cuDeviceGet(CUdevice *device, int ordinal) {
  ENTER_DEVICE(ordinal);
  *device = ordinal;
  return CUDA_SUCCESS;
}

CUresult cuDeviceGetName(char *name, int length, CUdevice device) {
  ENTER_DEVICE(device);
  snprintf(name, length, "stand-in");
  return CUDA_SUCCESS;
}

CUresult cuDeviceTotalMem(size_t *bytes, CUdevice device) {
  ENTER_DEVICE(device);
  *bytes = deviceBytes();
  return CUDA_SUCCESS;
}

CUresult cuDeviceGetAttribute(int *value, CUdevice_attribute attribute, CUdevice device) {
  ENTER_DEVICE(device);
  int capability = setting("LEMMINE_STANDIN_CAPABILITY", 70);
  switch (attribute) {
  case CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MAJOR: *value = capability / 10; break;
  case CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MINOR: *value = capability % 10; break;
  case CU_DEVICE_ATTRIBUTE_MULTIPROCESSOR_COUNT: *value = 1; break;
  default: return CUDA_ERROR_INVALID_VALUE;
  }
  return CUDA_SUCCESS;
}

CUresult cuCtxCreate(CUcontext *context, unsigned flags, CUdevice device) {
  faults.device = device;
  ENTER_DEVICE(device);
  REQUIRE((flags & ~CU_CTX_FLAGS_MASK) == 0, INVALID_VALUE);
  *context = current = new CUctx_st;
  return CUDA_SUCCESS;
}

CUresult cuModuleLoadData(CUmodule *module, const void *image) {
  ENTER_CONTEXT();
  std::string ptx = static_cast<const char *>(image);
  REQUIRE(ptx.find(".target sm_70") != std::string::npos, INVALID_PTX);
  *module = new CUmod_st{ptx};
  return CUDA_SUCCESS;
}

// The PTX is not run, but it must declare the kernel with an argument of the same size.
CUresult cuModuleGetFunction(CUfunction *function, CUmodule module, const char *name) {
  ENTER_CONTEXT();
  REQUIRE(entries.count(name), NOT_FOUND);
  *function = &entries[name];
  std::string parameter = name + ("_param_0[" + std::to_string((*function)->argumentBytes) + "]");
  REQUIRE(module->ptx.find(parameter) != std::string::npos, NOT_FOUND);
  return CUDA_SUCCESS;
}

CUresult cuMemGetInfo(size_t *available, size_t *total) {
  ENTER_CONTEXT();
  *total = deviceBytes();
  *available = *total - deviceHeap.used;
  return CUDA_SUCCESS;
}

CUresult cuMemAlloc(CUdeviceptr *address, size_t bytes) {
  ENTER_CONTEXT();
  REQUIRE(bytes > 0, INVALID_VALUE);
  REQUIRE(bytes <= deviceBytes() - deviceHeap.used, OUT_OF_MEMORY);
  *address = reinterpret_cast<CUdeviceptr>(deviceHeap.allocate(bytes));
  return CUDA_SUCCESS;
}

CUresult cuMemFree(CUdeviceptr address) {
  ENTER_CONTEXT();
  REQUIRE(deviceHeap.sizes.count(address), INVALID_VALUE);
  deviceHeap.used -= deviceHeap.sizes.extract(address).mapped();
  free(pointer(address));
  return CUDA_SUCCESS;
}

CUresult cuMemAllocHost(void **memory, size_t bytes) {
  ENTER_CONTEXT();
  REQUIRE(bytes > 0, INVALID_VALUE);
  *memory = pinnedHeap.allocate(bytes);
  return CUDA_SUCCESS;
}

CUresult cuStreamCreate(CUstream *stream, unsigned flags) {
  ENTER_CONTEXT();
  REQUIRE(flags == CU_STREAM_DEFAULT || flags == CU_STREAM_NON_BLOCKING, INVALID_VALUE);
  *stream = new CUstream_st;
  return CUDA_SUCCESS;
}

CUresult cuStreamSynchronize(CUstream stream) {
  ENTER_CONTEXT();
  for (auto &work : stream->work) work();
  stream->work.clear();
  return CUDA_SUCCESS;
}

CUresult cuMemcpyHtoDAsync(CUdeviceptr target, const void *source, size_t bytes, CUstream stream) {
  ENTER_CONTEXT();
  REQUIRE(deviceHeap.holds(pointer(target), bytes) && pinnedHeap.holds(source, bytes), INVALID_VALUE);
  return enqueue(stream, [=] { memcpy(pointer(target), source, bytes); });
}

CUresult cuMemcpyDtoHAsync(void *target, CUdeviceptr source, size_t bytes, CUstream stream) {
  ENTER_CONTEXT();
  REQUIRE(pinnedHeap.holds(target, bytes) && deviceHeap.holds(pointer(source), bytes), INVALID_VALUE);
  return enqueue(stream, [=] {
    memcpy(target, pointer(source), bytes);
    if (faults.corrupting && bytes > sizeof(u32)) *static_cast<char *>(target) ^= 1;
  });
}

CUresult cuMemsetD8Async(CUdeviceptr target, unsigned char value, size_t bytes, CUstream stream) {
  ENTER_CONTEXT();
  REQUIRE(deviceHeap.holds(pointer(target), bytes), INVALID_VALUE);
  return enqueue(stream, [=] { memset(pointer(target), value, bytes); });
}

CUresult cuLaunchKernel(CUfunction function, unsigned width, unsigned height, unsigned depth, unsigned threads,
                        unsigned threadsY, unsigned threadsZ, unsigned sharedBytes, CUstream stream, void **arguments,
                        void **extra) {
  ENTER_CONTEXT();
  REQUIRE(width >= 1 && width < 1u << 31 && height >= 1 && height <= 65535 && depth == 1, INVALID_VALUE);
  REQUIRE(threads == blockThreads && threadsY == 1 && threadsZ == 1, INVALID_VALUE);
  REQUIRE(sharedBytes <= 48 << 10 && arguments && !extra, INVALID_VALUE);
  return enqueue(stream, [=, kernel = function->bind(arguments[0])] { runGrid({width, height, threads, sharedBytes}, kernel); });
}
