// Cells to pixels. A vector holds eight pixels of a row.
#pragma once

#include "../../pipeline/steps/upsample.h"
#include "lanes.h"

namespace lenslet::LENSLET_ISA {

// All four have the half-size view's shape already.
inline void upsampleDepth(const Parallel& parallel, const Cells& cells, ScalarMap& inverseDepth,
                          ScalarMap& guessed, ScalarMap& depth, ScalarMap& confidence) {
  const int width = depth.width, height = depth.height;
  // A band is the rows between two rows of cell centres.
  const int rows = cells.tuning.cell / 2;
  parallel.each((height + rows / 2 + rows - 1) / rows, [&](int band, int) {
    const int begin = std::max(band * rows - rows / 2, 0),
              end = std::min(band * rows + rows / 2, height);
    for (int left = 0; left < width; left += kLanes) {
      // The last vector overlaps the one before it.
      const int x = std::min(left, width - kLanes);
      const Corners corners(cells, laneIndex() + float(x), begin);
      for (int y = begin; y < end; y++) {
        const SurfacePoint point = corners.at(y);
        const size_t pixel = size_t(y) * width + x;
        point.inverseDepth.store(&inverseDepth.values[pixel]);
        point.guessed.store(&guessed.values[pixel]);
        point.depth.store(&depth.values[pixel]);
        point.confidence.store(&confidence.values[pixel]);
      }
    }
  });
}

}  // namespace lenslet::LENSLET_ISA
