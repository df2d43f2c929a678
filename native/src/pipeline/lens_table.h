// The lenses of a sensor as a rectangular table, so that kernels can run across lenses: one lane
// or GPU thread for each lens, all doing the same to the same pixel of their own micro image.
#pragma once

#include <cstdint>
#include <vector>

#include "backend.h"

namespace lenslet {

// Lenses side by side in a row that are worked on together.
constexpr int kGroupSize = 16;

class LensTable {
 public:
  // Empty slots on either end of a row, more than the longest baseline.
  static constexpr int kMargin = 8;

  LensTable() = default;
  LensTable(const LensGrid& grid, const FrameFormat& format);

  int rows = 0;
  int groupsPerRow = 0;
  // Slots in a row, with margins. Odd rows lie half a pitch further along.
  int stride = 0;
  // One pitch along a row, and the step to the next row, in sensor pixels.
  float alongX = 0, alongY = 0, acrossX = 0, acrossY = 0;

  // Per slot.
  std::vector<float> x, y;
  // All bits set where the lens lies wholly on the sensor.
  std::vector<int16_t> whole;

  int groups() const { return rows * groupsPerRow; }
  int rowOf(int group) const { return group / groupsPerRow; }
  int columnOf(int group) const { return kMargin + group % groupsPerRow * kGroupSize; }
  int firstSlot(int group) const { return rowOf(group) * stride + columnOf(group); }
};

}  // namespace lenslet
