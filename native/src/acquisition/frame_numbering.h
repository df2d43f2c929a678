#pragma once

#include <algorithm>
#include <cstdint>

namespace lenslet {

// Turns a transport's frame ids into ones that only rise, and finds the frames that never came.
class FrameNumbering {
 public:
  struct Numbered {
    uint64_t id;
    uint64_t missedBefore;
  };

  // Cameras may count from anywhere after a new start.
  void restart() { started_ = false; }

  // An incomplete frame's id may be among what is missing, so it is only counted.
  void skipIncomplete() { incomplete_++; }

  Numbered next(uint64_t wireId) {
    uint64_t step = incomplete_ + 1;
    if (started_ && wireId > lastWireId_) {
      step = std::max(step, wireId - lastWireId_);
    } else if (started_ && lastWireId_ <= kLargestShortId &&
               lastWireId_ - wireId > kLargestShortId / 2) {
      step = std::max(step, wireId + kLargestShortId - lastWireId_);
    }
    const Numbered result{id_ += step, step - 1 - incomplete_};
    started_ = true;
    lastWireId_ = wireId;
    incomplete_ = 0;
    return result;
  }

 private:
  // GigE Vision's short ids run from 1 to this, and then start again at 1.
  static constexpr uint64_t kLargestShortId = 65535;

  bool started_ = false;
  uint64_t lastWireId_ = 0;
  uint64_t incomplete_ = 0;
  uint64_t id_ = 0;
};

}  // namespace lenslet
