// What the kernels need of a GPU, from clang's built-ins, so that no CUDA toolkit is needed to
// compile them. The stand-in driver defines the same names for the host.
#pragma once

#define DEVICE __attribute__((device, always_inline)) inline
// Asking for only two blocks on a multiprocessor keeps ptxas from spilling registers to fit more.
#define KERNEL extern "C" __attribute__((global, launch_bounds(blockThreads, 2)))

extern __attribute__((shared, aligned(16))) unsigned char dynamicSharedMemory[];

DEVICE void *sharedMemory() { return dynamicSharedMemory; }

DEVICE unsigned threadIndex() { return __nvvm_read_ptx_sreg_tid_x(); }
DEVICE unsigned blockX() { return __nvvm_read_ptx_sreg_ctaid_x(); }
DEVICE unsigned blockY() { return __nvvm_read_ptx_sreg_ctaid_y(); }
DEVICE unsigned gridHeight() { return __nvvm_read_ptx_sreg_nctaid_y(); }

// Every thread of the block must reach these two.
DEVICE void barrier() { __syncthreads(); }
DEVICE bool barrierAny(bool vote) { return __nvvm_bar0_or(vote); }

// Every lane of the warp must reach these two.
DEVICE unsigned ballot(bool vote) { return __nvvm_vote_ballot_sync(~0u, vote); }
DEVICE unsigned shuffle(unsigned value, unsigned lane) { return __nvvm_shfl_sync_idx_i32(~0u, value, lane, 31); }

DEVICE unsigned atomicAdd(unsigned *target, unsigned value) { return __nvvm_atom_add_gen_i((int *)target, value); }
DEVICE void atomicAdd(unsigned long long *target, unsigned long long value) {
  __nvvm_atom_add_gen_ll((long long *)target, value);
}
DEVICE void atomicAnd(unsigned *target, unsigned value) { __nvvm_atom_and_gen_i((int *)target, value); }

DEVICE unsigned long long multiplyHigh(unsigned long long a, unsigned long long b) { return __nvvm_mulhi_ull(a, b); }
