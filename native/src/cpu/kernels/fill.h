// Where nothing matches, because the scene is out of range or blank over a wide area, the chosen
// planes are noise. Cells with no measurement on their own surface are marked as not measured and
// get a depth interpolated from the surfaces around them.
#pragma once

#include "refine.h"

namespace lenslet::LENSLET_ISA {

// Fills the entries whose weight is below one from ever coarser averages of the others. Each is
// (value times weight, weight).
inline void pullPush(std::vector<SurfaceFilter::Pair>& pairs, int width, int height) {
  if (width == 1 && height == 1) return;
  const int coarseWidth = (width + 1) / 2, coarseHeight = (height + 1) / 2;
  std::vector<SurfaceFilter::Pair> coarse(size_t(coarseWidth) * coarseHeight);
  for (int y = 0; y < height; y++) {
    for (int x = 0; x < width; x++) {
      for (int c = 0; c < 2; c++)
        coarse[y / 2 * coarseWidth + x / 2][c] += pairs[y * width + x][c] / 2;
    }
  }
  pullPush(coarse, coarseWidth, coarseHeight);
  for (SurfaceFilter::Pair& pair : coarse) pair[0] /= pair[1];

  const auto other = [](int at, int size) {
    return std::clamp(at / 2 + at % 2 * 2 - 1, 0, size - 1);
  };
  for (int y = 0; y < height; y++) {
    const SurfaceFilter::Pair* own = &coarse[y / 2 * coarseWidth];
    const SurfaceFilter::Pair* next = &coarse[other(y, coarseHeight) * coarseWidth];
    for (int x = 0; x < width; x++) {
      SurfaceFilter::Pair& pair = pairs[y * width + x];
      if (pair[1] >= 1) continue;
      const int a = x / 2, b = other(x, coarseWidth);
      const float around = (9 * own[a][0] + 3 * (own[b][0] + next[a][0]) + next[b][0]) / 16;
      pair = {pair[0] + (1 - pair[1]) * around, 1};
    }
  }
}

inline void fillUnsupported(const Parallel& parallel, CellDepth& cells) {
  // Sums of confidence, in fully confident cells: close by for a cell to count as measured, and
  // anywhere on its surface for its depth to stand.
  constexpr float kMeasured = 1.0f, kSupported = 3.0f;
  const SurfaceFilter filter(parallel, cells);
  std::vector<SurfaceFilter::Pair> pairs(cells.confidence.size());
  for (size_t cell = 0; cell < pairs.size(); cell++) pairs[cell] = {cells.confidence[cell], 1};
  filter.apply(0.6f, pairs);
  for (size_t cell = 0; cell < pairs.size(); cell++) {
    if (pairs[cell][0] < kMeasured) cells.confidence[cell] = 0;
    pairs[cell] = {cells.confidence[cell], 1};
  }
  filter.apply(kWideDecay, pairs);

  // The trace of weight decides only in a frame where nothing at all is measured.
  constexpr float kTrace = 1e-9f;
  cells.guessed.resize(pairs.size());
  for (size_t cell = 0; cell < pairs.size(); cell++) {
    const bool supported = cells.confidence[cell] > 0 || pairs[cell][0] >= kSupported;
    const float weight = supported ? 1 : kTrace;
    cells.guessed[cell] = supported ? 0.0f : 1.0f;
    pairs[cell] = {cells.inverseDepth[cell] * weight, weight};
  }
  pullPush(pairs, cells.width, cells.height);
  for (size_t cell = 0; cell < pairs.size(); cell++) cells.inverseDepth[cell] = pairs[cell][0];
}

}  // namespace lenslet::LENSLET_ISA
