// The CPU kernels, compiled for any processor.
#include "kernel_prelude.h"

#define LENSLET_ISA portable
#include "simd_portable.h"
// The kernels need the vector types.
#include "kernel_backend.h"
