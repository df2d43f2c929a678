// Projection to the virtual image. Each ray carries its evidence to the cell that it crosses at
// each plane; a cell's cost at a plane is the mean of what arrives. A surface that a ray has seen
// through is thereby ruled out, and one that it could not see is not.
#pragma once

#include "sweep.h"

namespace lenslet::LENSLET_ISA {

// Sensor pixels along the side of a cell. A cell is crossed by about 16 rays.
constexpr int kCell = 8;
constexpr float kCellCentre = (kCell - 1) / 2.0f;
constexpr int kCostScale = 4;

struct CostVolume {
  int width = 0;
  int height = 0;
  int planes = 0;
  // Planes rounded up to whole vectors, with at least one to spare.
  int stride = 0;
  // [plane][cell], then the same as [cell][plane].
  std::vector<int16_t> byPlane;
  std::vector<int16_t> byCell;

  size_t cells() const { return size_t(width) * height; }
};

// The cost of the planes that only fill up a vector: never chosen, and safe to add penalties to.
constexpr int16_t kNoPlane = 3000;

inline void projectPlane(const LensTable& lenses, const SweepPlan& plan, const RayMatches& matches,
                         int plane, std::vector<uint32_t>& sums, CostVolume& volume) {
  // Evidence in the low bits and the number of rays above it. Two cells of margin: the outer one
  // takes the rays that leave the image, the inner one serves the filter.
  constexpr int kCountShift = 20;
  const int width = volume.width + 4, height = volume.height + 4;
  sums.assign(size_t(width) * height, 0);
  const float depth = 1 / plan.planes[plane].inverseDepth;
  const uint8_t* evidence = &matches.evidence[plane * matches.inverseDepth.size()];
  const auto toCells = [](F32 position) {
    return (position - kCellCentre) * (1.0f / kCell) + 2.0f;
  };
  for (int group = 0; group < lenses.groups(); group++) {
    for (int lane = 0; lane < kGroupSize; lane += kLanes) {
      const int slot = lenses.firstSlot(group) + lane;
      const Mask whole = F32::load(&lenses.whole[slot]) < 0.0f;
      if (!any(whole)) continue;
      const F32 x = select(whole, toCells(F32::load(&lenses.x[slot])), -1e6f);
      const F32 y = toCells(F32::load(&lenses.y[slot]));
      const uint8_t* in = evidence + group * plan.rays.size() * kGroupSize + lane;
      for (const Ray& ray : plan.rays) {
        int32_t cell[kLanes];
        nearestPixel(x + ray.x * depth / kCell, y + ray.y * depth / kCell, width, height)
            .store(cell);
        for (int i = 0; i < kLanes; i++) sums[cell[i]] += in[i] + (1u << kCountShift);
        in += kGroupSize;
      }
    }
  }

  for (int y = 0; y < volume.height; y++) {
    const uint32_t* __restrict b = &sums[size_t(y + 2) * width + 2];
    const uint32_t* __restrict a = b - width, * __restrict c = b + width;
    int16_t* __restrict out = &volume.byPlane[plane * volume.cells() + size_t(y) * volume.width];
    for (int x = 0, count = volume.width; x < count; x++) {
      const uint32_t total = a[x - 1] + a[x + 1] + c[x - 1] + c[x + 1] +
                             2 * (a[x] + c[x] + b[x - 1] + b[x + 1]) + 4 * b[x];
      // A few rays' worth of no opinion, for cells that none crosses.
      const float against =
          float(int32_t(total & ((1u << kCountShift) - 1))) + 8 * kNeutralEvidence * kEvidenceScale;
      out[x] = int16_t(kCostScale * against / (float(int32_t(total >> kCountShift)) + 8));
    }
  }
}

inline void project(const Parallel& parallel, const PreparedFrame& frame, const LensTable& lenses,
                    const SweepPlan& plan, const RayMatches& matches, CostVolume& volume) {
  volume.width = (frame.width + kCell - 1) / kCell;
  volume.height = (frame.height + kCell - 1) / kCell;
  volume.planes = plan.planeCount();
  volume.stride = (volume.planes / 16 + 1) * 16;
  volume.byPlane.resize(volume.cells() * volume.planes);
  volume.byCell.resize(volume.cells() * volume.stride);

  std::vector<std::vector<uint32_t>> sums(parallel.pool.size());
  parallel.each(volume.planes, [&](int plane, int thread) {
    projectPlane(lenses, plan, matches, plane, sums[thread], volume);
  });
  parallel.each(volume.height, [&](int y, int) {
    const size_t row = size_t(y) * volume.width;
    int16_t* out = &volume.byCell[row * volume.stride];
    std::fill_n(out, volume.width * volume.stride, kNoPlane);
    for (int plane = 0; plane < volume.planes; plane++) {
      const int16_t* in = &volume.byPlane[plane * volume.cells() + row];
      for (int x = 0; x < volume.width; x++) out[x * volume.stride + plane] = in[x];
    }
  });
}

}  // namespace lenslet::LENSLET_ISA
