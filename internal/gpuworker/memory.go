//go:build cuda

package gpuworker

// #include <cuda.h>
import "C"

import (
	"fmt"
	"unsafe"

	"gorgonia.org/cu"
)

// driverError names the call that failed.
func driverError(call string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", call, err)
}

// A buffer is device memory that grows on demand.
type buffer struct {
	address cu.DevicePtr
	bytes   int
}

func (b *buffer) at(offset int) cu.DevicePtr { return b.address + cu.DevicePtr(offset) }

// reserve may lose the contents, so no stream may be using them.
func (b *buffer) reserve(bytes int) error {
	if bytes <= b.bytes {
		return nil
	}
	if err := b.free(); err != nil {
		return err
	}
	address, err := cu.MemAlloc(int64(bytes))
	if err == nil {
		*b = buffer{address, bytes}
	}
	return driverError("cuMemAlloc", err)
}

func (b *buffer) free() error {
	if b.bytes == 0 {
		return nil
	}
	address := b.address
	*b = buffer{}
	return driverError("cuMemFree", cu.MemFree(address))
}

// A stream has page-locked memory of its own, since only copies from and to such memory overlap
// with kernels, and the driver may not keep a pointer to Go's.
type stream struct {
	handle  cu.Stream
	staging []byte
}

func newStream(stagingBytes int) (*stream, error) {
	handle, err := cu.MakeStream(cu.NonBlocking)
	if err != nil {
		return nil, driverError("cuStreamCreate", err)
	}
	var staging unsafe.Pointer // gorgonia.org/cu does not wrap this call
	if code := C.cuMemAllocHost(&staging, C.size_t(stagingBytes)); code != C.CUDA_SUCCESS {
		return nil, fmt.Errorf("cuMemAllocHost: error %d", code)
	}
	return &stream{handle, unsafe.Slice((*byte)(staging), stagingBytes)}, nil
}

func (s *stream) wait() error { return driverError("cuStreamSynchronize", s.handle.Synchronize()) }

// send starts to copy what fill writes, at most len(s.staging) bytes, to the device.
func (s *stream) send(target cu.DevicePtr, bytes int, fill func([]byte)) error {
	if err := s.wait(); err != nil {
		return err
	}
	fill(s.staging[:bytes])
	return driverError("cuMemcpyHtoDAsync", cu.MemcpyHtoDAsync(target, unsafe.Pointer(&s.staging[0]), int64(bytes), s.handle))
}

// upload returns before the last bytes have arrived. Later work in the same stream sees them.
func (s *stream) upload(target cu.DevicePtr, source []byte) error {
	for done := 0; done < len(source); done += len(s.staging) {
		fill := func(staging []byte) { copy(staging, source[done:]) }
		if err := s.send(target+cu.DevicePtr(done), min(len(s.staging), len(source)-done), fill); err != nil {
			return err
		}
	}
	return nil
}

// put makes source the contents of a buffer.
func (s *stream) put(target *buffer, source []byte) error {
	if err := target.reserve(len(source)); err != nil {
		return err
	}
	return s.upload(target.address, source)
}

func (s *stream) download(target []byte, source cu.DevicePtr) error {
	for done := 0; done < len(target); done += len(s.staging) {
		bytes := min(len(s.staging), len(target)-done)
		if err := cu.MemcpyDtoHAsync(unsafe.Pointer(&s.staging[0]), source+cu.DevicePtr(done), int64(bytes), s.handle); err != nil {
			return driverError("cuMemcpyDtoHAsync", err)
		}
		if err := s.wait(); err != nil {
			return err
		}
		copy(target[done:], s.staging[:bytes])
	}
	return nil
}

// zero makes the contents of a buffer that many zeros.
func (s *stream) zero(target *buffer, bytes int) error {
	if err := target.reserve(bytes); err != nil {
		return err
	}
	return driverError("cuMemsetD8Async", cu.MemsetD8Async(target.address, 0, int64(bytes), s.handle))
}
