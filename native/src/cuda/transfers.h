// Memory on the device, and the way to and from it.
#pragma once

#include <algorithm>
#include <cstring>

#include "device.h"

namespace lenslet::cuda {

// It only grows, so after the first frame of a camera and its settings nothing is allocated.
template <class Value, Memory kMemory = Memory::kDevice>
class Buffer {
 public:
  Buffer() = default;
  Buffer(const Buffer&) = delete;
  ~Buffer() { release(); }

  // If it has to grow, its contents are lost, and no queued work may use them.
  Value* reserve(size_t count) {
    if (count <= capacity_) return values_;
    release();
    values_ = static_cast<Value*>(Device::allocate(kMemory, count * sizeof(Value)));
    capacity_ = count;
    return values_;
  }

  Value* get() const { return values_; }

 private:
  void release() {
    if (values_) Device::release(kMemory, values_);
    values_ = nullptr, capacity_ = 0;
  }

  Value* values_ = nullptr;
  size_t capacity_ = 0;
};

// Copies in pieces through two pinned ones: the host fills or empties one while the other is on the
// bus, and the compute stream goes on meanwhile.
class Transfers {
 public:
  static constexpr size_t kPieceBytes = 1 << 20;

  explicit Transfers(Device& device) : device_(device) {}

  // Calls arrived(begin, end) for each piece, when the compute stream may be given work on it.
  // Pieces are whole multiples of `unit` bytes, which must not exceed kPieceBytes.
  template <class Arrived>
  void upload(void* to, const void* from, size_t bytes, size_t unit, Arrived arrived) {
    const size_t piece = kPieceBytes / unit * unit;
    device_.order(kCompute, kCopy);
    for (size_t begin = 0; begin < bytes; begin += piece) {
      const size_t length = std::min(piece, bytes - begin);
      uint8_t* pinned = pinnedPiece(begin / piece);
      std::memcpy(pinned, static_cast<const uint8_t*>(from) + begin, length);
      device_.finish(kCopy);
      device_.copy(kCopy, static_cast<uint8_t*>(to) + begin, pinned, length);
      device_.order(kCopy, kCompute);
      arrived(begin, begin + length);
    }
    device_.finish(kCopy);
  }

  template <class Values, class Value>
  const Value* upload(Buffer<Value>& to, const Values& values) {
    upload(to.reserve(values.size()), values.data(), values.size() * sizeof(Value), 1,
           [](size_t, size_t) {});
    return to.get();
  }

  // Of all that the compute stream has been given so far.
  template <class Values, class Value>
  void download(Values& values, const Value* from) {
    static_assert(sizeof(values[0]) == sizeof(Value));
    const size_t bytes = values.size() * sizeof(Value);
    const auto lengthAt = [=](size_t begin) {
      return std::min(size_t{kPieceBytes}, bytes - begin);
    };
    const auto ask = [&](size_t begin) {
      device_.copy(kCopy, pinnedPiece(begin / kPieceBytes),
                   reinterpret_cast<const uint8_t*>(from) + begin, lengthAt(begin));
    };
    device_.order(kCompute, kCopy);
    ask(0);
    for (size_t begin = 0; begin < bytes; begin += kPieceBytes) {
      device_.finish(kCopy);
      if (begin + kPieceBytes < bytes) ask(begin + kPieceBytes);
      std::memcpy(reinterpret_cast<uint8_t*>(values.data()) + begin,
                  pinnedPiece(begin / kPieceBytes), lengthAt(begin));
    }
  }

 private:
  uint8_t* pinnedPiece(size_t number) {
    return pinned_.reserve(2 * kPieceBytes) + number % 2 * kPieceBytes;
  }

  Device& device_;
  Buffer<uint8_t, Memory::kPinned> pinned_;
};

}  // namespace lenslet::cuda
