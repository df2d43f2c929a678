#pragma once

#include <algorithm>
#include <vector>

namespace lenslet {

// The values of a result: in memory of its own, or in the caller's, which then needs no copy.
template <class Value>
class Storage {
 public:
  Storage() = default;
  Storage(Storage&&) = default;
  Storage& operator=(Storage&&) = default;

  // Until it is resized to another size.
  void borrow(Value* memory, size_t size) { data_ = memory, size_ = size; }

  void resize(size_t size) {
    if (size == size_) return;
    own_.resize(size);
    borrow(own_.data(), size);
  }

  size_t size() const { return size_; }
  Value* data() { return data_; }
  const Value* data() const { return data_; }
  Value& operator[](size_t index) { return data_[index]; }
  const Value& operator[](size_t index) const { return data_[index]; }
  Value* begin() { return data_; }
  Value* end() { return data_ + size_; }
  const Value* begin() const { return data_; }
  const Value* end() const { return data_ + size_; }

  bool operator==(const Storage& other) const {
    return std::equal(begin(), end(), other.begin(), other.end());
  }

 private:
  std::vector<Value> own_;
  Value* data_ = nullptr;
  size_t size_ = 0;
};

}  // namespace lenslet
