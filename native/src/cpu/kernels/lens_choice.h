// How much each lens counts for a point of the virtual image.
#pragma once

#include "prepare.h"

namespace lenslet::LENSLET_ISA {

class LensChoice {
 public:
  // `aperture` is the longest distance from a point to a lens that is used for it, in pitches.
  LensChoice(const LensGrid& grid, float litRadius, float aperture)
      : lattice(grid),
        grid_(grid),
        litRadius_(litRadius),
        aperture_(aperture * float(grid.pitch)) {}

  const Lattice lattice;

  // Lenses further from the point than this do not count. Every point has a lens within reach.
  float reach(float inverseDepth) const {
    return std::clamp(litRadius_ / inverseDepth, 0.65f * float(grid_.pitch), aperture_);
  }
  F32 reach(F32 inverseDepth) const {
    return clamp(F32(litRadius_) / inverseDepth, 0.65f * float(grid_.pitch), aperture_);
  }

  // Falls to nothing at the reach, so that no seam shows where a lens drops out.
  static F32 falloff(F32 x, F32 y, F32 inverseSquaredReach) {
    return max(F32(1.0f) - (x * x + y * y) * inverseSquaredReach, 0.0f);
  }

  // 1 for the type that is sharpest at this depth, less for the others.
  std::array<float, kLensTypes> typeWeights(float inverseDepth, float tolerancePx) const {
    std::array<float, kLensTypes> weights;
    for (int type = 0; type < kLensTypes; type++) {
      const float blur = float(grid_.pitch) * (inverseDepth - 1 / grid_.focus[type]);
      const float spread = tolerancePx * tolerancePx + blur * blur;
      weights[type] = 1 / (spread * spread);
    }
    const float largest = std::max({weights[0], weights[1], weights[2]});
    for (float& weight : weights) weight /= largest;
    return weights;
  }

 private:
  const LensGrid& grid_;
  const float litRadius_, aperture_;
};

}  // namespace lenslet::LENSLET_ISA
