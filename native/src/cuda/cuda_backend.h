#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "../pipeline/backend.h"

namespace lenslet::cuda {

struct DeviceInfo {
  int index;
  std::string name;
  int major, minor, multiprocessors, clockKhz;
  uint64_t memoryBytes;
};

// All of them, whichever drives the display. Throws where there is no driver.
std::vector<DeviceInfo> devices();

// It touches the device only from its first stage on. A failure there is a std::runtime_error.
std::unique_ptr<Backend> makeBackend(int device);

}  // namespace lenslet::cuda
