// The plane sweep: each micro image is resampled to a tile, and compared with its neighbours' at
// every depth of the plan. A ray's cost is the mean difference over the 3 x 3 points around it.
#pragma once

#include "develop.h"

namespace lenslet::LENSLET_ISA {

// A neighbour in which the point is hidden may differ by any amount; it counts for no more than
// this. The sum over 18 neighbours and nine points must fit 15 bits.
constexpr int16_t kLargestDifference = 96;
// A point's sum of differences takes the low bits of 16, and their number those above.
constexpr int kDifferenceBits = 11;
constexpr float kUnseen = 1e6f;

// Evidence runs from 0 to 1, and is stored in bytes.
constexpr float kEvidenceScale = 255;
// The most that a ray holds against a plane behind the surface that it ends on. More favours thin
// parts, at the price of a fatter foreground.
constexpr float kHiddenEvidence = 0.22f;
// What a ray says where no neighbour shares its view: between a match and a hidden plane.
constexpr float kNeutralEvidence = 0.15f;

// Whether interpolation can reach a point, `x` and `y` from the tile's centre.
LENSLET_EVERYWHERE bool isInTile(const TileShape& tile, float x, float y) {
  const float reach = tile.radius + 1.5f;
  return x * x + y * y <= reach * reach;
}

// To be truncated.
LENSLET_EVERYWHERE F32 tileValue(const FrameView& frame, const TileShape& tile, F32 lensX,
                                 F32 lensY, float x, float y) {
  return sampleBilinear(frame.match, lensX + x * tile.spacing, lensY + y * tile.spacing).value +
         0.5f;
}

LENSLET_EVERYWHERE F32 rayCost(F32 difference, F32 samples) {
  // A few samples can agree by chance, so they start with a doubt against them.
  return select(F32(3.0f) < samples, (difference + 10.0f) / max(samples, 1.0f), kUnseen);
}

struct RayMatch {
  // With a fraction.
  F32 plane;
  // How distinct it is, from 0 to 1.
  F32 confidence;
};

// `costAt(int)` is the ray's cost at a plane, and `costOf(F32)` that at each lane's own.
// store(plane, evidence) gets how strongly the ray speaks against a surface at each plane.
template <class CostAt, class CostOf, class Store>
LENSLET_EVERYWHERE RayMatch decideRay(int planes, CostAt costAt, CostOf costOf, Store store) {
  F32 best = kUnseen, bestPlane = 0.0f;
  for (int plane = 0; plane < planes; plane++) {
    bestPlane = select(costAt(plane) < best, float(plane), bestPlane);
    best = min(costAt(plane), best);
  }

  // With the rounding of the tiles, so that two perfect matches do not look different.
  const F32 floor = best + 2.0f;
  F32 rival = 1.0f;
  for (int plane = 0; plane < planes; plane++) {
    const F32 cost = costAt(plane);
    // A ratio, so that it means the same at any contrast and noise.
    F32 against = (cost - best) / (cost + floor);
    rival = select(F32(2.5f) < abs(bestPlane - float(plane)), min(against, rival), rival);
    against = select(bestPlane < float(plane), min(against, kHiddenEvidence), against);
    store(plane, select(cost < kUnseen, against, kNeutralEvidence) * kEvidenceScale);
  }

  // Absolute differences rise in a V from their minimum.
  const F32 inner = clamp(bestPlane, 1.0f, float(planes - 2));
  const F32 before = costOf(inner - 1.0f), after = costOf(inner + 1.0f);
  const F32 rise = max(before, after) - best;
  const F32 shift = clamp((before - after) / (rise + rise + 1e-3f), -0.5f, 0.5f);
  const Mask found = (abs(inner - bestPlane) < 0.5f) & (max(before, after) < kUnseen);
  return {inner + shift, select(found, rival, 0.0f)};
}

}  // namespace lenslet::LENSLET_ISA
