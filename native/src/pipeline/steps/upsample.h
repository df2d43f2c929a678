// From cells to the half-size depth map: interpolated within a surface, and cut sharply between
// two surfaces.
#pragma once

#include "cells.h"

namespace lenslet::LENSLET_ISA {

// Depths further apart than this many planes belong to different surfaces.
constexpr float kSurfaceGap = 1.5f;

// Of the half-size view.
struct Surface {
  Image<const float> inverseDepth;
  Image<const float> guessed;
};

struct SurfacePoint {
  F32 inverseDepth, depth, confidence, guessed;
};

// The four cells around a pixel. They serve all rows between the same two rows of cells.
class Corners {
 public:
  LENSLET_EVERYWHERE Corners(const Cells& cells, F32 column, int row)
      : cells_(cells), x_(toCells(column)), gap_(kSurfaceGap * cells.tuning.planeStride) {
    const I32 first = locate(x_, toCells(float(row)), cells.width, cells.height).index;
    F32 nearest = 1.0f, furthest = 0.0f;
    for (int i = 0; i < 4; i++) {
      const int offset = i % 2 + i / 2 * cells.width;
      depths_[i] = gather(cells.inverseDepth + offset, first);
      confidences_[i] = gather(cells.confidence + offset, first);
      guesses_[i] = gather(cells.guessed + offset, first);
      nearest = min(nearest, depths_[i]), furthest = max(furthest, depths_[i]);
    }
    holdEdge_ = any(planeSteps(nearest) * gap_ <= furthest - nearest);
  }

  LENSLET_EVERYWHERE SurfacePoint at(int row) const {
    const Footprint in = locate(x_, toCells(float(row)), cells_.width, cells_.height);
    const F32 left = F32(1.0f) - in.right, up = F32(1.0f) - in.down;
    F32 shares[4] = {left * up, in.right * up, left * in.down, in.right * in.down};
    const F32 guessed = dot(shares, guesses_);
    if (holdEdge_) keepLargestSurface(shares);
    const F32 share = shares[0] + shares[1] + shares[2] + shares[3], sum = dot(shares, depths_);
    return {sum / share, share / sum, min(dot(shares, confidences_), 1.0f), guessed};
  }

 private:
  LENSLET_EVERYWHERE F32 toCells(F32 pixel) const {
    const float side = float(cells_.tuning.cell);
    return (pixel * 2.0f + (1 - side / 2)) * (1 / side);
  }

  LENSLET_EVERYWHERE static F32 dot(const F32 (&a)[4], const F32 (&b)[4]) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2] + a[3] * b[3];
  }

  LENSLET_EVERYWHERE void keepLargestSurface(F32 (&shares)[4]) const {
    F32 largest = 0.0f, kept[4] = {};
    for (int candidate = 0; candidate < 4; candidate++) {
      const F32 gap = planeSteps(depths_[candidate]) * gap_;
      F32 parts[4], share = 0.0f;
      for (int i = 0; i < 4; i++) {
        parts[i] = select(abs(depths_[i] - depths_[candidate]) < gap, shares[i], 0.0f);
        share = share + parts[i];
      }
      for (int i = 0; i < 4; i++) kept[i] = select(largest < share, parts[i], kept[i]);
      largest = max(share, largest);
    }
    for (int i = 0; i < 4; i++) shares[i] = kept[i];
  }

  const Cells& cells_;
  F32 x_, depths_[4], confidences_[4], guesses_[4];
  float gap_;
  bool holdEdge_;
};

}  // namespace lenslet::LENSLET_ISA
