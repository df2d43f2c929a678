// Makes the first touch of large buffers faster, where the system has the means.
#pragma once

#include <cstddef>
#include <vector>

namespace lenslet {

void preferHugePages(void* memory, size_t bytes);

// One call to map it is several times faster than a fault for each page.
void copyToNewMemory(void* to, const void* from, size_t bytes);

// Has the allocator reuse the memory of one frame's results for the next, instead of giving it back
// to the system and faulting it in again, which costs a fast frame a fifth more.
void reuseLargeBlocks();

// Like resize(), but a buffer that grows forgets its values.
template <class Value>
void resizeLarge(std::vector<Value>& buffer, size_t size) {
  if (size > buffer.capacity()) {
    std::vector<Value>().swap(buffer);
    buffer.reserve(size);
    preferHugePages(buffer.data(), size * sizeof(Value));
  }
  buffer.resize(size);
}

}  // namespace lenslet
