// Where the kernels run. Under nvcc that is a GPU. Any other compiler gets a launcher that runs the
// same kernels and the same launch code on the host, for machines without one.
//
// A kernel is a struct with `kThreads`, a `Shared` type, and operator()(const Block&, Shared&).
// It gives its threads work with block.threads([&](int thread) {...}), after which all of them meet
// at a barrier; what a thread keeps from one such phase to the next is in shared memory.
#pragma once

#include <stdexcept>

#include "cuda_backend.h"

namespace lenslet::cuda {

// Says what failed, as a part of a sentence.
struct DeviceError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

constexpr char kOutOfMemory[] = "the device has too little memory";

// Work in one stream runs in order, and beside that of the other.
enum Stream { kCompute, kCopy };

enum class Memory { kDevice, kPinned };

}  // namespace lenslet::cuda

#ifdef __CUDACC__
#include "gpu_device.h"
#else
#include "host_device.h"
#endif
