// Carries the rays' evidence to the cells, a plane at a time, so that its sums stay in the cache.
#pragma once

#include "../../pipeline/steps/cells.h"
#include "sweep.h"

namespace lenslet::LENSLET_ISA {

struct CostVolume {
  // Planes rounded up to whole vectors, with at least one to spare.
  int stride = 0;
  // [plane][cell], then the same as [cell][plane].
  std::vector<int16_t> byPlane;
  std::vector<int16_t> byCell;
  // As `byCell`: summed over the paths from above, and over those from below.
  std::array<std::vector<int16_t>, 2> totals;
  // For each thread.
  std::vector<std::vector<uint32_t>> sums;
};

inline void projectPlane(const LensTable& lenses, const SweepPlan& plan, const RayMatches& matches,
                         const Cells& cells, int plane, std::vector<uint32_t>& allSums,
                         int16_t* costs) {
  const int width = cells.width + 2 * kSumMargin;
  allSums.assign(size_t(width) * (cells.height + 2 * kSumMargin), 0);
  uint32_t* sums = allSums.data();
  const float side = float(cells.tuning.cell), cellsPerPixel = 1 / plan.inverseDepths[plane] / side;
  const uint8_t* evidence = &matches.evidence[plane * matches.plane.size()];
  for (int group = 0; group < lenses.groups(); group++) {
    for (int lane = 0; lane < kGroupSize; lane += kLanes) {
      const int slot = lenses.firstSlot(group) + lane;
      const Mask whole = F32::load(&lenses.whole[slot]) < 0.0f;
      if (!any(whole)) continue;
      const F32 x = select(whole, toSumCells(F32::load(&lenses.x[slot]), side), -1e6f);
      const F32 y = toSumCells(F32::load(&lenses.y[slot]), side);
      const uint8_t* in = evidence + group * plan.rays.size() * kGroupSize + lane;
      for (const Ray& ray : plan.rays) {
        int32_t cell[kLanes];
        sumCellOf(cells, x, y, ray, cellsPerPixel).store(cell);
        for (int i = 0; i < kLanes; i++) sums[cell[i]] += in[i] + (1u << kEvidenceBits);
        in += kGroupSize;
      }
    }
  }

  for (int y = 0; y < cells.height; y++) {
    const uint32_t* __restrict row = &sums[size_t(y + kSumMargin) * width + kSumMargin];
    int16_t* __restrict out = costs + cells.index(0, y);
    for (int x = 0, count = cells.width; x < count; x++) out[x] = cellCost(row + x, width);
  }
}

inline void project(const Parallel& parallel, const LensTable& lenses, const SweepPlan& plan,
                    const RayMatches& matches, const Cells& cells, CostVolume& volume) {
  const int planes = plan.planeCount(), stride = volume.stride = (planes / 16 + 1) * 16;
  resizeLarge(volume.byPlane, cells.count() * planes);
  resizeLarge(volume.byCell, cells.count() * stride);
  volume.sums.resize(parallel.pool.size());
  parallel.each(planes, [&](int plane, int thread) {
    projectPlane(lenses, plan, matches, cells, plane, volume.sums[thread],
                 &volume.byPlane[plane * cells.count()]);
  });
  parallel.each(cells.height, [&](int y, int) {
    int16_t* out = &volume.byCell[cells.index(0, y) * stride];
    std::fill_n(out, cells.width * stride, kNoPlane);
    for (int plane = 0; plane < planes; plane++) {
      const int16_t* in = &volume.byPlane[plane * cells.count() + cells.index(0, y)];
      for (int x = 0, count = cells.width; x < count; x++) out[x * stride] = in[x];
      out++;
    }
  });
}

}  // namespace lenslet::LENSLET_ISA
