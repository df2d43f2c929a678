// The depth that each lens pixel sees. Its ray is followed from the camera into the fused surface,
// which is surer than the ray's own match; only where the ray passes behind an edge, into what the
// virtual image does not show, does its own match decide. A vector holds eight rays of one lens.
#pragma once

#include "upsample.h"

namespace lenslet::LENSLET_ISA {

// The nearest depth in each square of the surface, so that rays can start just above it.
class Ceiling {
 public:
  Ceiling(const CellDepth& cells, float rayRadius)
      : width_((cells.width + kCells - 1) / kCells),
        height_((cells.height + kCells - 1) / kCells),
        rayRadius_(rayRadius),
        nearest_(size_t(width_) * height_, 1.0f) {
    for (int y = 0; y < cells.height; y++) {
      for (int x = 0; x < cells.width; x++) {
        float& nearest = nearest_[y / kCells * width_ + x / kCells];
        nearest = std::min(nearest, cells.inverseDepth[size_t(y) * cells.width + x]);
      }
    }
    overall_ = *std::min_element(nearest_.begin(), nearest_.end());
  }

  // The smallest inverse depth that any ray of a lens can meet.
  float above(float lensX, float lensY) const {
    constexpr float kSide = kCells * kCell;
    const float reach = rayRadius_ / overall_ + kCell;
    const auto square = [](float at, int size) { return std::clamp(int(at / kSide), 0, size - 1); };
    float result = 1;
    for (int y = square(lensY - reach, height_); y <= square(lensY + reach, height_); y++) {
      for (int x = square(lensX - reach, width_); x <= square(lensX + reach, width_); x++) {
        const float dx = std::max(std::abs(lensX - (x + 0.5f) * kSide) - kSide / 2 - kCell, 0.0f);
        const float dy = std::max(std::abs(lensY - (y + 0.5f) * kSide) - kSide / 2 - kCell, 0.0f);
        const float nearest = nearest_[y * width_ + x];
        if ((dx * dx + dy * dy) * nearest * nearest <= rayRadius_ * rayRadius_) {
          result = std::min(result, nearest);
        }
      }
    }
    return result;
  }

 private:
  static constexpr int kCells = 4;
  int width_, height_;
  float rayRadius_, overall_ = 1;
  std::vector<float> nearest_;
};

// A single ray's match is believed when every other depth costs about twice as much.
constexpr float kTrustedMatch = 0.3f;

struct RayEnd {
  F32 inverseDepth;
  // The ray met no surface: its depth is that of what it last saw before it passed behind an edge.
  Mask hidden;
};

inline RayEnd castRays(const Surface& surface, F32 lensX, float lensY, F32 offsetX, F32 offsetY,
                       float ceiling, float furthest) {
  const auto surfaceAt = [&](F32 inverseDepth) {
    const F32 half = F32(0.5f) / inverseDepth;
    return gather(surface.inverseDepth.data(),
                  nearestPixel(offsetX * half + (lensX - 0.5f) / 2,
                               offsetY * half + (lensY - 0.5f) / 2, surface.width, surface.height));
  };
  F32 hit, lastSeen = surfaceAt(ceiling);
  Mask open = hit <= 0.0f;
  for (float at = ceiling; at < furthest + planeStep(at) && any(open); at += planeStep(at)) {
    const F32 below = surfaceAt(at);
    const float step = planeStep(at);
    hit = select(open & (abs(below - at) < 0.75f * step), below, hit);
    lastSeen = select(open & (F32(at) < below), below, lastSeen);
    open = hit <= 0.0f;
    // Past the surface last seen, a hit would be on something that it hides.
    if (!any(open & (F32(at) < lastSeen + 2 * step))) break;
  }
  const F32 rough = select(open, lastSeen, hit), closer = surfaceAt(rough);
  return {select(abs(closer - rough) < planeSteps(rough), closer, rough), open};
}

struct CastInput {
  const LensGrid& grid;
  const LensTable& lenses;
  const SweepPlan& plan;
  const RayMatches& matches;
  const CellDepth& cells;
  const Surface& surface;
};

// Writes the inverse depth for each `step` x `step` sensor pixels under a lens, and leaves the
// rest of `out` as it is.
inline void castLens(const CastInput& in, const Ceiling& ceiling, int group, int lane, int step,
                     float radius, ScalarMap& out) {
  const float lensX = in.lenses.x[in.lenses.firstSlot(group) + lane];
  const float lensY = in.lenses.y[in.lenses.firstSlot(group) + lane];
  const float centre = float(step - 1) / 2;
  const auto first = [&](float at) { return std::max(int(std::ceil((at - centre) / step)), 0); };
  const auto last = [&](float at, int size) {
    return std::min(int(std::floor((at - centre) / step)), size - 1);
  };
  const int left = first(lensX - radius), right = last(lensX + radius, out.width);
  const int top = first(lensY - radius), bottom = last(lensY + radius, out.height);
  if (left > right || top > bottom) return;

  const float start = ceiling.above(lensX, lensY), furthest = in.plan.planes.back().inverseDepth;
  const TileShape& tile = in.plan.tile;
  float offsetX[kLanes] = {}, offsetY[kLanes] = {};
  float* targets[kLanes];
  int count = 0;
  const auto flush = [&] {
    const F32 x = F32::load(offsetX), y = F32::load(offsetY);
    const RayEnd end = castRays(in.surface, lensX, lensY, x, y, start, furthest);
    F32 result = end.inverseDepth;
    if (any(end.hidden)) {
      int32_t index[kLanes];
      nearestPixel(y / tile.spacing + float(tile.centre), x / tile.spacing + float(tile.centre),
                   tile.side, tile.side)
          .store(index);
      float own[kLanes], confidence[kLanes];
      for (int i = 0; i < kLanes; i++) {
        const size_t ray =
            (group * in.plan.rays.size() + in.plan.nearestRay[index[i]]) * kGroupSize + lane;
        own[i] = in.matches.inverseDepth[ray];
        confidence[i] = in.matches.confidence[ray];
      }
      const Mask differs = planeSteps(result) < abs(F32::load(own) - result);
      const Mask trusted = end.hidden & (F32(kTrustedMatch) < F32::load(confidence));
      result = select(differs & trusted, F32::load(own), result);
    }
    float values[kLanes];
    result.store(values);
    for (int i = 0; i < count; i++) *targets[i] = values[i];
    count = 0;
  };
  for (int row = top; row <= bottom; row++) {
    for (int column = left; column <= right; column++) {
      const float x = column * step + centre - lensX, y = row * step + centre - lensY;
      if (x * x + y * y >= radius * radius) continue;
      offsetX[count] = x, offsetY[count] = y;
      targets[count] = &out.values[size_t(row) * out.width + column];
      if (++count == kLanes) flush();
    }
  }
  if (count > 0) flush();
}

// `radius` must stay below half a pitch, so that no two lenses write the same pixel.
inline void castAllLenses(const Parallel& parallel, const CastInput& in, int step, float radius,
                          ScalarMap& out) {
  const Ceiling ceiling(in.cells, radius);
  parallel.each(in.lenses.groups(), [&](int group, int) {
    for (int lane = 0; lane < kGroupSize; lane++) {
      castLens(in, ceiling, group, lane, step, radius, out);
    }
  });
}

}  // namespace lenslet::LENSLET_ISA
