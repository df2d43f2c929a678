#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <system_error>

#include "segment.h"

namespace lenslet {
namespace {

void check(bool succeeded, const char* what) {
  if (!succeeded) throw std::system_error(errno, std::generic_category(), what);
}

#ifdef __linux__
// A memfd has no name in any folder, so it cannot outlive a crash. The reader opens it by /proc.
constexpr char kLabel[] = "lenslet-views";

int openForReading(int processId, int key) {
  const std::string path = "/proc/" + std::to_string(processId) + "/fd/" + std::to_string(key);
  char target[64] = {};
  check(readlink(path.c_str(), target, sizeof target - 1) > 0, "find shared memory");
  errno = EACCES;
  check(target == std::string("/memfd:") + kLabel + " (deleted)", "not Lenslet's shared memory");
  return open(path.c_str(), O_RDONLY | O_CLOEXEC);
}
#else
std::string nameOf(int processId, int key) {
  return "/lenslet-" + std::to_string(processId) + "-" + std::to_string(key);
}

int openForReading(int processId, int key) {
  const int descriptor = shm_open(nameOf(processId, key).c_str(), O_RDONLY, 0);
  // A segment has one reader. Without its name, it goes when both processes do.
  if (descriptor >= 0) shm_unlink(nameOf(processId, key).c_str());
  return descriptor;
}
#endif

}  // namespace

std::unique_ptr<Segment> Segment::create(size_t size) {
  std::unique_ptr<Segment> segment(new Segment(size));
#ifdef __linux__
  segment->key_ = segment->descriptor_ = memfd_create(kLabel, MFD_CLOEXEC);
#else
  static std::atomic<int> nextKey{0};
  segment->key_ = nextKey++;
  segment->name_ = nameOf(getpid(), segment->key_);
  segment->descriptor_ = shm_open(segment->name_.c_str(), O_RDWR | O_CREAT | O_EXCL, 0600);
#endif
  check(segment->descriptor_ >= 0, "create shared memory");
  check(ftruncate(segment->descriptor_, static_cast<off_t>(size)) == 0, "size shared memory");
  segment->map(true);
  return segment;
}

std::unique_ptr<Segment> Segment::openReadOnly(int processId, int key, size_t size) {
  std::unique_ptr<Segment> segment(new Segment(size));
  segment->key_ = key;
  segment->descriptor_ = openForReading(processId, key);
  struct stat status;
  check(segment->descriptor_ >= 0 && fstat(segment->descriptor_, &status) == 0,
        "open shared memory");
  // Reading past the end of a mapped file would be a bus error.
  errno = EINVAL;
  check(static_cast<size_t>(status.st_size) >= size, "shared memory is smaller than stated");
  segment->map(false);
  return segment;
}

void Segment::map(bool writable) {
  void* address =
      mmap(nullptr, size_, PROT_READ | (writable ? PROT_WRITE : 0), MAP_SHARED, descriptor_, 0);
  check(address != MAP_FAILED, "map shared memory");
  data_ = static_cast<uint8_t*>(address);
}

Segment::~Segment() {
  if (data_) munmap(data_, size_);
  if (descriptor_ >= 0) close(descriptor_);
#ifndef __linux__
  if (!name_.empty()) shm_unlink(name_.c_str());
#endif
}

}  // namespace lenslet
