// Casts the rays of every lens. A vector holds eight rays of one lens.
#pragma once

#include "../../pipeline/steps/cast.h"
#include "sweep.h"

namespace lenslet::LENSLET_ISA {

struct CastInput {
  const LensTable& lenses;
  const SweepPlan& plan;
  const RayMatches& matches;
  Surface surface;
  Ceiling ceiling;
  float radius;
};

LENSLET_FLATTEN inline void castLens(const CastInput& in, int group, int lane, int step,
                                     const Image<float>& out) {
  const int slot = in.lenses.firstSlot(group) + lane;
  const LensPixels pixels(in.lenses.x[slot], in.lenses.y[slot], in.radius, step, out);
  if (pixels.isEmpty()) return;

  const float start = in.ceiling.above(pixels.lensX, pixels.lensY, in.radius);
  float offsetX[kLanes] = {}, offsetY[kLanes] = {};
  float* targets[kLanes];
  int count = 0;
  const auto flush = [&] {
    const F32 x = F32::load(offsetX), y = F32::load(offsetY);
    const RayEnd end =
        castRay(in.surface, pixels.lensX, pixels.lensY, x, y, start, in.plan.inverseDepths.back());
    F32 result = end.inverseDepth;
    if (any(end.hidden)) {
      int32_t point[kLanes];
      tilePointAt(in.plan.tile, x, y).store(point);
      float own[kLanes], confidence[kLanes];
      for (int i = 0; i < kLanes; i++) {
        const size_t ray =
            (group * in.plan.rays.size() + in.plan.nearestRay[point[i]]) * kGroupSize + lane;
        own[i] = in.plan.planeList().inverseDepthAt(in.matches.plane[ray]);
        confidence[i] = in.matches.confidence[ray];
      }
      result = withOwnMatch(end, F32::load(own), F32::load(confidence));
    }
    float values[kLanes];
    result.store(values);
    for (int i = 0; i < count; i++) *targets[i] = values[i];
    count = 0;
  };
  for (int row = pixels.top; row <= pixels.bottom; row++) {
    for (int column = pixels.left; column <= pixels.right; column++) {
      const float x = pixels.offsetX(column), y = pixels.offsetY(row);
      if (!pixels.holds(x, y)) continue;
      offsetX[count] = x, offsetY[count] = y;
      targets[count] = &out.at(column, row);
      if (++count == kLanes) flush();
    }
  }
  if (count > 0) flush();
}

// Writes the inverse depth for each `step` x `step` sensor pixels.
inline void castAllLenses(const Parallel& parallel, const CastInput& in, int step,
                          float betweenLenses, ScalarMap& out) {
  const Image<float> map{out.values.data(), out.width, out.height};
  parallel.bands(map.height, 64, [&](int begin, int end, int) {
    std::fill_n(&map.at(0, begin), size_t(end - begin) * map.width, betweenLenses);
  });
  parallel.each(in.lenses.groups(), [&](int group, int) {
    for (int lane = 0; lane < kGroupSize; lane++) castLens(in, group, lane, step, map);
  });
}

}  // namespace lenslet::LENSLET_ISA
