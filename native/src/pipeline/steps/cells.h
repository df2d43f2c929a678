// From rays to the cells of the virtual image. Each ray carries its evidence to the cell that it
// crosses at each plane; a cell's cost at a plane is the mean of what arrives. A surface that a ray
// has seen through is thereby ruled out, and one that it could not see is not. Semi-global matching
// then carries the costs along eight directions, which fills what has no texture.
#pragma once

#include "match.h"

namespace lenslet::LENSLET_ISA {

struct Cells {
  Tuning tuning;
  int width;
  int height;
  float* inverseDepth;
  // 0 where the depth is filled in.
  float* confidence;
  // 1 where not even the surface is known, and the depth is only interpolated.
  float* guessed;

  // Takes three values for each cell from `memory`, and gives what follows them.
  float* place(float* memory) {
    inverseDepth = memory, confidence = memory + count(), guessed = memory + 2 * count();
    return memory + 3 * count();
  }

  LENSLET_EVERYWHERE size_t count() const { return size_t(width) * height; }
  LENSLET_EVERYWHERE size_t index(int x, int y) const { return size_t(y) * width + x; }
};

// Without their memory.
inline Cells cellsOver(const FrameFormat& format, const Tuning& tuning) {
  const auto along = [&](int length) { return (length + tuning.cell - 1) / tuning.cell; };
  return {tuning, along(format.width), along(format.height), nullptr, nullptr, nullptr};
}

// A plane's sums have two cells of margin: the outer one takes the rays that leave the image, the
// inner one serves the filter. Each holds evidence in its low bits, and the number of rays above.
constexpr int kSumMargin = 2;
constexpr int kEvidenceBits = 20;

LENSLET_EVERYWHERE F32 toSumCells(F32 position, float side) {
  return (position - (side - 1) / 2) * (1 / side) + float(kSumMargin);
}

// The lens is placed by toSumCells().
LENSLET_EVERYWHERE I32 sumCellOf(const Cells& cells, F32 lensX, F32 lensY, const Ray& ray,
                                 float cellsPerPixel) {
  return nearestPixel(lensX + ray.x * cellsPerPixel, lensY + ray.y * cellsPerPixel,
                      cells.width + 2 * kSumMargin, cells.height + 2 * kSumMargin);
}

constexpr int kCostScale = 4;
constexpr float kFullCost = kEvidenceScale * kCostScale;
// A jump must win about what one cell gains by being seen rather than hidden.
constexpr auto kJumpPenalty = int16_t(1.25f * kHiddenEvidence * kFullCost);
constexpr auto kSlopePenalty = int16_t(0.1f * kFullCost);
// The cost of planes that do not exist: never chosen, and safe to add penalties to.
constexpr int16_t kNoPlane = 3000;

// `sums` points at the cell's own, in rows of `width`.
LENSLET_EVERYWHERE int16_t cellCost(const uint32_t* sums, int width) {
  const uint32_t total = binomialSum([=](int x, int y) { return sums[y * width + x]; });
  // A few rays' worth of no opinion, for cells that none crosses.
  const float against =
      float(int32_t(total & ((1u << kEvidenceBits) - 1))) + 8 * kNeutralEvidence * kEvidenceScale;
  return int16_t(kCostScale * against / (float(int32_t(total >> kEvidenceBits)) + 8));
}

// How much better the chosen plane fits than those around it, from the cell's own evidence alone.
LENSLET_EVERYWHERE float cellConfidence(const int16_t* cost, int plane, int planes,
                                        const Tuning& tuning) {
  if (plane == 0 || plane == planes - 1) return 0;
  const int away = int(3 / tuning.planeStride + 0.5f);
  const int here = std::min(std::min(cost[plane - 1], cost[plane]), cost[plane + 1]);
  const int margin =
      std::min(cost[std::max(plane - away, 0)], cost[std::min(plane + away, planes - 1)]) - here;
  // Noise alone leaves margins of this size.
  constexpr float kChance = 0.03f * kFullCost;
  constexpr float kCertain = 0.9f * kHiddenEvidence * kFullCost;
  return std::clamp((float(margin) - kChance) / (kCertain - kChance), 0.0f, 1.0f);
}

struct ChoosePlane {
  Cells cells;
  PlaneList planes;
  // Each [cell][plane], with `stride` planes. The paths from above, and those from below.
  const int16_t *costs, *downward, *upward;
  int stride;

  LENSLET_EVERYWHERE void operator()(int x, int y) const {
    const size_t cell = cells.index(x, y), first = cell * stride;
    const int16_t *down = downward + first, *up = upward + first;
    const auto total = [=](int plane) { return down[plane] + up[plane]; };
    // The total in the high bits, so that one minimum finds the plane too.
    int least = total(0) * 256;
    for (int plane = 0; plane < planes.count; plane++) {
      least = std::min(least, total(plane) * 256 + plane);
    }
    const int chosen = least % 256, inner = std::clamp(chosen, 1, planes.count - 2);
    const int before = total(inner - 1), after = total(inner + 1);
    const int rise = std::max(std::max(before, after) - total(inner), 1);
    const float shift = std::clamp(float(before - after) / float(2 * rise), -0.5f, 0.5f);
    cells.inverseDepth[cell] = planes.inverseDepthAt(float(inner) + shift);
    cells.confidence[cell] = cellConfidence(costs + first, chosen, planes.count, cells.tuning);
  }
};

// A value times its weight, and the weight.
struct Weighted {
  float sum;
  float weight;
};

// The surface filter sums pairs along rows and then columns, fading by `decay` from one cell to the
// next and never crossing a depth edge. This is what is carried into a cell from the one before.
LENSLET_EVERYWHERE float linkInto(const Cells& cells, size_t cell, size_t before, float decay) {
  const float here = cells.inverseDepth[cell];
  const float edge = cells.tuning.planeStride * planeStep(here);
  return std::abs(here - cells.inverseDepth[before]) < edge ? decay : 0;
}

// Filters kLines lines of `length` cells. Each is one long chain of dependent sums, so a processor
// is faster with several at once. `before` has a pair for every cell, to work in.
template <int kLines>
LENSLET_EVERYWHERE void filterLines(const Cells& cells, float decay, size_t first, int lines,
                                    size_t lineStep, int length, size_t step, Weighted* pairs,
                                    Weighted* before) {
  for (int line = 0; line < lines; line++) before[first + line * lineStep] = {0, 0};
  for (int i = 1; i < length; i++) {
    for (int line = 0; line < lines; line++) {
      const size_t cell = first + line * lineStep + i * step, previous = cell - step;
      const float link = linkInto(cells, cell, previous, decay);
      before[cell] = {link * (before[previous].sum + pairs[previous].sum),
                      link * (before[previous].weight + pairs[previous].weight)};
    }
  }
  Weighted after[kLines] = {};
  for (int i = length - 1; i >= 0; i--) {
    for (int line = 0; line < kLines && line < lines; line++) {
      const size_t cell = first + line * lineStep + i * step;
      const Weighted onward{pairs[cell].sum + after[line].sum,
                            pairs[cell].weight + after[line].weight};
      const float link = i > 0 ? linkInto(cells, cell, cell - step, decay) : 0;
      pairs[cell] = {onward.sum + before[cell].sum, onward.weight + before[cell].weight};
      after[line] = {onward.sum * link, onward.weight * link};
    }
  }
}

}  // namespace lenslet::LENSLET_ISA
