// Semi-global matching: costs are carried along eight directions, with a small penalty for a slope
// and a large one for a jump. A vector holds 16 planes of one cell.
#pragma once

#include "project.h"

namespace lenslet::LENSLET_ISA {

// One step along a path: from the previous cell's path costs to this one's. Both have a kNoPlane
// on either side.
inline void extendPath(const int16_t* cost, const int16_t* previous, int stride, int16_t* path,
                       int16_t* total) {
  I16 least = I16::load(previous);
  for (int i = 16; i < stride; i += 16) least = min(least, I16::load(previous + i));
  const I16 floor = smallest(least);
  for (int i = 0; i < stride; i += 16) {
    const I16 slope = min(I16::load(previous + i - 1), I16::load(previous + i + 1)) + kSlopePenalty;
    const I16 best = min(min(I16::load(previous + i), slope), floor + kJumpPenalty);
    const I16 value = I16::load(cost + i) + best - floor;
    value.store(path + i);
    (I16::load(total + i) + value).store(total + i);
  }
}

// The four paths that run with the scan: from above when `step` is 1, from below when it is -1.
inline void sumPaths(const Cells& cells, const CostVolume& volume, int step,
                     const CancelToken& cancel, std::vector<int16_t>& totals) {
  const int stride = volume.stride, rowSize = (cells.width + 2) * stride;
  totals.assign(volume.byCell.size(), 0);
  // [row parity][path][cell, with one of margin]. Paths enter from the margins, which favour none.
  std::vector<int16_t> paths(2 * 4 * size_t(rowSize) + 2, kNoPlane);
  const auto pathAt = [&](int row, int path, int x) {
    return &paths[1 + ((row & 1) * 4 + path) * size_t(rowSize) + (x + 1) * stride];
  };
  for (int row = 0; row < cells.height && !cancel; row++) {
    const int y = step > 0 ? row : cells.height - 1 - row;
    for (int column = 0; column < cells.width; column++) {
      const size_t cell = size_t(y) * cells.width + (step > 0 ? column : cells.width - 1 - column);
      for (int path = 0; path < 4; path++) {
        const int16_t* previous =
            path == 3 ? pathAt(row, path, column - 1) : pathAt(row + 1, path, column + path - 1);
        extendPath(&volume.byCell[cell * stride], previous, stride, pathAt(row, path, column),
                   &totals[cell * stride]);
      }
    }
  }
}

inline void sumAllPaths(const Parallel& parallel, const Cells& cells, CostVolume& volume) {
  parallel.each(2, [&](int half, int) {
    sumPaths(cells, volume, half == 0 ? 1 : -1, parallel.cancel, volume.totals[half]);
  });
}

}  // namespace lenslet::LENSLET_ISA
