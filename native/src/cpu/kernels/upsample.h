// From cells to the half-size depth map: interpolated within a surface, and cut sharply between
// two surfaces.
#pragma once

#include "fill.h"

namespace lenslet::LENSLET_ISA {

// Inverse depth for each pixel of the half-size view.
struct Surface {
  int width = 0;
  int height = 0;
  std::vector<float> inverseDepth;
  std::vector<float> guessed;
};

// Depths further apart than this many planes belong to different surfaces.
constexpr float kSurfaceGap = 1.5f;

inline void shapeMap(ScalarMap& map, int width, int height) {
  map.width = width;
  map.height = height;
  map.values.resize(size_t(width) * height);
}

inline void upsampleDepth(const Parallel& parallel, const PreparedFrame& frame,
                          const CellDepth& cells, Surface& surface, ScalarMap& depth,
                          ScalarMap& confidence) {
  const int width = surface.width = frame.width / 2, height = surface.height = frame.height / 2;
  surface.inverseDepth.resize(size_t(width) * height);
  surface.guessed.resize(size_t(width) * height);
  shapeMap(depth, width, height);
  shapeMap(confidence, width, height);
  parallel.bands(height, 16, [&](int begin, int end, int) {
    for (int y = begin; y < end; y++) {
      for (int left = 0; left < width; left += kLanes) {
        // The last vector overlaps the one before it.
        const int x = std::min(left, width - kLanes);
        const F32 cellX = ((laneIndex() + float(x)) * 2.0f + (0.5f - kCellCentre)) * (1.0f / kCell);
        const F32 cellY = (2 * float(y) + 0.5f - kCellCentre) / kCell;
        const Footprint at = locate(cellX, cellY, cells.width, cells.height);
        const F32 one = 1.0f;
        const F32 shares[4] = {(one - at.right) * (one - at.down), at.right * (one - at.down),
                               (one - at.right) * at.down, at.right * at.down};
        F32 corners[4], certainties[4], guessed;
        for (int i = 0; i < 4; i++) {
          const int offset = i % 2 + i / 2 * cells.width;
          corners[i] = gather(cells.inverseDepth.data() + offset, at.index);
          certainties[i] = gather(cells.confidence.data() + offset, at.index);
          guessed = guessed + shares[i] * gather(cells.guessed.data() + offset, at.index);
        }
        // The surface with the largest share of the four corners gets the pixel.
        F32 bestShare, bestDepth, bestCertainty;
        for (const F32& candidate : corners) {
          const F32 gap = planeSteps(candidate) * kSurfaceGap;
          F32 share, value, certainty;
          for (int i = 0; i < 4; i++) {
            const F32 part = select(abs(corners[i] - candidate) < gap, shares[i], 0.0f);
            share = share + part;
            value = value + part * corners[i];
            certainty = certainty + part * certainties[i];
          }
          const Mask better = bestShare < share;
          bestDepth = select(better, value, bestDepth);
          bestCertainty = select(better, certainty, bestCertainty);
          bestShare = max(share, bestShare);
        }
        const size_t pixel = size_t(y) * width + x;
        (bestDepth / bestShare).store(&surface.inverseDepth[pixel]);
        guessed.store(&surface.guessed[pixel]);
        (bestShare / bestDepth).store(&depth.values[pixel]);
        min(bestCertainty, 1.0f).store(&confidence.values[pixel]);
      }
    }
  });
}

}  // namespace lenslet::LENSLET_ISA
