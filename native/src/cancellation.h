#pragma once

#include <atomic>
#include <stdexcept>

namespace lenslet {

struct Cancelled : std::runtime_error {
  Cancelled() : std::runtime_error("cancelled") {}
};

// Any thread may set it; long work polls it between tasks.
using CancelToken = std::atomic<bool>;

}  // namespace lenslet
