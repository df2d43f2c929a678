// A piece of the operating system's shared memory. One process makes and writes it; another maps
// it read-only by the maker's process id and the segment's key, and so can reach nothing else.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>

namespace lenslet {

class Segment {
 public:
  // Both throw std::system_error.
  static std::unique_ptr<Segment> create(size_t size);
  static std::unique_ptr<Segment> openReadOnly(int processId, int key, size_t size);

  Segment(const Segment&) = delete;
  Segment& operator=(const Segment&) = delete;
  ~Segment();

  uint8_t* data() const { return data_; }
  size_t size() const { return size_; }
  int key() const { return key_; }

 private:
  explicit Segment(size_t size) : size_(size) {}

  uint8_t* data_ = nullptr;
  size_t size_;
  int key_ = 0;
#ifdef _WIN32
  void* mapping_ = nullptr;
#else
  void map(bool writable);
  int descriptor_ = -1;
  // Where the system needs a name, the one to remove.
  std::string name_;
#endif
};

}  // namespace lenslet
