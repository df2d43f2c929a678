#include <windows.h>

#include <atomic>
#include <system_error>

#include "segment.h"

namespace lenslet {
namespace {

void check(bool succeeded, const char* what) {
  if (!succeeded) throw std::system_error(int(GetLastError()), std::system_category(), what);
}

// Windows removes a mapping with its last handle, so none outlives a crash.
std::string nameOf(int processId, int key) {
  return "Local\\lenslet-" + std::to_string(processId) + "-" + std::to_string(key);
}

}  // namespace

std::unique_ptr<Segment> Segment::create(size_t size) {
  static std::atomic<int> nextKey{0};
  std::unique_ptr<Segment> segment(new Segment(size));
  segment->key_ = nextKey++;
  segment->mapping_ =
      CreateFileMappingA(INVALID_HANDLE_VALUE, nullptr, PAGE_READWRITE, DWORD(uint64_t{size} >> 32),
                         DWORD(size), nameOf(int(GetCurrentProcessId()), segment->key_).c_str());
  check(segment->mapping_ && GetLastError() != ERROR_ALREADY_EXISTS, "create shared memory");
  segment->data_ =
      static_cast<uint8_t*>(MapViewOfFile(segment->mapping_, FILE_MAP_WRITE, 0, 0, size));
  check(segment->data_, "map shared memory");
  return segment;
}

std::unique_ptr<Segment> Segment::openReadOnly(int processId, int key, size_t size) {
  std::unique_ptr<Segment> segment(new Segment(size));
  segment->key_ = key;
  segment->mapping_ = OpenFileMappingA(FILE_MAP_READ, FALSE, nameOf(processId, key).c_str());
  check(segment->mapping_, "open shared memory");
  segment->data_ =
      static_cast<uint8_t*>(MapViewOfFile(segment->mapping_, FILE_MAP_READ, 0, 0, size));
  check(segment->data_, "map shared memory");
  return segment;
}

Segment::~Segment() {
  if (data_) UnmapViewOfFile(data_);
  if (mapping_) CloseHandle(mapping_);
}

}  // namespace lenslet
