#include "cpu_backend.h"

#include <stdexcept>

#if defined(LENSLET_HAS_AVX2) && defined(_MSC_VER)
#include <intrin.h>
#endif

namespace lenslet {
namespace {

bool hasAvx2() {
#if !defined(LENSLET_HAS_AVX2)
  return false;
#elif defined(_MSC_VER)
  int features[4];
  __cpuid(features, 1);
  const bool systemSavesRegisters = (features[2] & (1 << 27)) && (_xgetbv(0) & 6) == 6;
  __cpuidex(features, 7, 0);
  return systemSavesRegisters && (features[1] & (1 << 5));
#else
  return __builtin_cpu_supports("avx2");
#endif
}

}  // namespace

std::vector<std::string> instructionSets() {
  if (hasAvx2()) return {"avx2", "portable"};
  return {"portable"};
}

std::unique_ptr<Backend> makeCpuBackend(const std::string& instructionSet, int threads) {
#ifdef LENSLET_HAS_AVX2
  if (instructionSet == "avx2" && hasAvx2()) return avx2::makeBackend(threads);
#endif
  if (instructionSet == "portable") return portable::makeBackend(threads);
  throw std::invalid_argument("this processor cannot run " + instructionSet);
}

}  // namespace lenslet
