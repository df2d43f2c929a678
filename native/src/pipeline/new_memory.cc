#include "new_memory.h"

#include <cstdint>
#include <cstdlib>
#include <cstring>

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace lenslet {

#ifdef MADV_POPULATE_WRITE
// Where the kernel or the page size does not fit, advice is simply not taken.
static void advise(void* memory, size_t bytes, int advice) {
  const uintptr_t intoPage = reinterpret_cast<uintptr_t>(memory) % 4096;
  if (bytes >= 1 << 20) madvise(static_cast<char*>(memory) - intoPage, bytes + intoPage, advice);
}
#endif

void preferHugePages([[maybe_unused]] void* memory, [[maybe_unused]] size_t bytes) {
#ifdef MADV_POPULATE_WRITE
  advise(memory, bytes, MADV_HUGEPAGE);
#endif
}

void reuseLargeBlocks() {
#ifdef __GLIBC__
  // glibc keeps blocks up to the largest that was freed, to 32 MB. Unlike mallopt(), this leaves a
  // host program's own settings in force.
  void* volatile untouched = std::malloc(31 << 20);
  std::free(untouched);
#endif
}

void copyToNewMemory(void* to, const void* from, size_t bytes) {
  preferHugePages(to, bytes);
#ifdef MADV_POPULATE_WRITE
  advise(to, bytes, MADV_POPULATE_WRITE);
#endif
  if (bytes > 0) std::memcpy(to, from, bytes);
}

}  // namespace lenslet
