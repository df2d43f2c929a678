// Chooses a plane for each cell by semi-global matching: costs are carried along eight directions,
// with a small penalty for a slope and a large one for a jump. This fills what has no texture.
// A vector holds 16 planes of one cell.
#pragma once

#include "project.h"

namespace lenslet::LENSLET_ISA {

struct CellDepth {
  int width = 0;
  int height = 0;
  std::vector<float> inverseDepth;
  // 0 where the depth is filled in.
  std::vector<float> confidence;
  // 1 where not even the surface is known, and the depth is only interpolated.
  std::vector<float> guessed;
};

constexpr float kFullCost = kEvidenceScale * kCostScale;
// A jump must win about what one cell gains by being seen rather than hidden.
constexpr auto kJumpPenalty = int16_t(1.25f * kHiddenEvidence * kFullCost);
constexpr auto kSlopePenalty = int16_t(0.08f * kFullCost);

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
inline void sumPaths(const CostVolume& volume, int step, const CancelToken& cancel,
                     std::vector<int16_t>& totals) {
  const int stride = volume.stride, rowSize = (volume.width + 2) * stride;
  totals.assign(volume.byCell.size(), 0);
  // [row parity][path][cell, with one of margin]. Paths enter from the margins, which favour none.
  std::vector<int16_t> paths(2 * 4 * size_t(rowSize) + 2, kNoPlane);
  const auto pathAt = [&](int row, int path, int x) {
    return &paths[1 + ((row & 1) * 4 + path) * size_t(rowSize) + (x + 1) * stride];
  };
  for (int row = 0; row < volume.height && !cancel; row++) {
    const int y = step > 0 ? row : volume.height - 1 - row;
    for (int column = 0; column < volume.width; column++) {
      const size_t cell =
          size_t(y) * volume.width + (step > 0 ? column : volume.width - 1 - column);
      for (int path = 0; path < 4; path++) {
        const int16_t* previous =
            path == 3 ? pathAt(row, path, column - 1) : pathAt(row + 1, path, column + path - 1);
        extendPath(&volume.byCell[cell * stride], previous, stride, pathAt(row, path, column),
                   &totals[cell * stride]);
      }
    }
  }
}

// How much better the chosen plane fits than those around it, from the cell's own evidence alone.
inline float cellConfidence(const int16_t* cost, int plane, int planes) {
  if (plane == 0 || plane == planes - 1) return 0;
  const int here = std::min({cost[plane - 1], cost[plane], cost[plane + 1]});
  const int margin =
      std::min(cost[std::max(plane - 3, 0)], cost[std::min(plane + 3, planes - 1)]) - here;
  // Noise alone leaves margins of this size.
  constexpr float kChance = 0.03f * kFullCost;
  constexpr float kCertain = 0.9f * kHiddenEvidence * kFullCost;
  return std::clamp((float(margin) - kChance) / (kCertain - kChance), 0.0f, 1.0f);
}

inline void choosePlanes(const Parallel& parallel, const SweepPlan& plan, const CostVolume& volume,
                         std::array<std::vector<int16_t>, 2>& totals, CellDepth& cells) {
  parallel.each(2, [&](int half, int) {
    sumPaths(volume, half == 0 ? 1 : -1, parallel.cancel, totals[half]);
  });
  cells.width = volume.width;
  cells.height = volume.height;
  cells.inverseDepth.resize(volume.cells());
  cells.confidence.resize(volume.cells());
  parallel.bands(volume.height, 8, [&](int begin, int end, int) {
    for (size_t cell = size_t(begin) * volume.width; cell < size_t(end) * volume.width; cell++) {
      const size_t first = cell * volume.stride;
      const auto total = [&](int plane) {
        return totals[0][first + plane] + totals[1][first + plane];
      };
      // The total in the high bits, so that one minimum finds the plane too.
      int least = std::numeric_limits<int>::max();
      for (int plane = 0; plane < volume.planes; plane++) {
        least = std::min(least, total(plane) * 256 + plane);
      }
      const int chosen = least % 256, inner = std::clamp(chosen, 1, volume.planes - 2);
      const int before = total(inner - 1), after = total(inner + 1);
      const int rise = std::max(std::max(before, after) - total(inner), 1);
      const float shift = std::clamp(float(before - after) / float(2 * rise), -0.5f, 0.5f);
      cells.inverseDepth[cell] = plan.inverseDepthAt(float(inner) + shift);
      cells.confidence[cell] = cellConfidence(&volume.byCell[first], chosen, volume.planes);
    }
  });
}

}  // namespace lenslet::LENSLET_ISA
