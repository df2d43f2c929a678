// The scene from one side of the main lens's aperture. Each pixel is the ray that leaves an
// imagined lens at one offset from its centre. It is followed into the surface, and the point it
// meets is taken from the real lenses around that one: so the view shows what lies behind edges.
#pragma once

#include "total_focus.h"

namespace lenslet::LENSLET_ISA {

// Of the lit radius, for a viewpoint on the unit circle. Further out, too few lenses have the ray.
constexpr float kWidestViewpoint = 0.75f;
// In pitches, around the imagined lens. Enough to hold a lens of each type that sees the point.
constexpr float kViewpointAperture = 1.8f;

struct ViewRay {
  // From the lens centre, in sensor pixels.
  float x, y;
  float pivotDepth;
  // Inverse depths between which the surface lies.
  float nearest, furthest;
};

inline void viewpointBlock(const FocusInput& in, const ViewRay& ray, float aperture, int left,
                           int top, int rowCount, Picture& out) {
  // So placed that a point at the pivot's depth shows where it does in every other view.
  const float firstX = 2 * float(left) + 0.5f - ray.pivotDepth * ray.x;
  const float firstY = 2 * float(top) + 0.5f - ray.pivotDepth * ray.y;
  const F32 lensX = laneIndex() * 2.0f + firstX;
  FocusRow rows[kFocusRows];
  F32 nearest = 1.0f;
  for (int r = 0; r < rowCount; r++) {
    const float lensY = firstY + 2 * float(r);
    const F32 inverseDepth =
        castRays(in.surface, lensX, lensY, ray.x, ray.y, ray.nearest, ray.furthest).inverseDepth;
    const F32 x = lensX + F32(ray.x) / inverseDepth, y = F32(ray.y) / inverseDepth + lensY;
    const I32 pixel =
        nearestPixel((x - 0.5f) * 0.5f, (y - 0.5f) * 0.5f, in.surface.width, in.surface.height);
    rows[r].aim(in.choice, x, y, inverseDepth, gather(in.surface.guessed.data(), pixel));
    nearest = min(nearest, inverseDepth);
  }
  const auto typeWeights = in.choice.typeWeights(smallest(nearest), kVisibleBlurPx);
  const F32 inverseSquaredAperture = 1 / (aperture * aperture);
  forEachLens(in.choice.lattice, firstX + kLanes - 1, firstY + kFocusRows - 1,
              aperture + kBlockRadius, [&](const Lens& lens) {
                for (int r = 0; r < rowCount; r++) {
                  const F32 window =
                      LensChoice::falloff(lensX - float(lens.x), firstY + float(2 * r - lens.y),
                                          inverseSquaredAperture);
                  addLens(in, lens, typeWeights[lens.type], window, rows[r]);
                }
              });
  for (int r = 0; r < rowCount; r++) rows[r].store(left, top + r, out);
}

// `in.choice` must not limit the aperture: the lenses are chosen here.
inline void renderViewpoint(const Parallel& parallel, const FocusInput& in, const CellDepth& cells,
                            float pitch, const Viewpoint& viewpoint, Picture& out) {
  const auto [nearest, furthest] =
      std::minmax_element(cells.inverseDepth.begin(), cells.inverseDepth.end());
  const float radius = kWidestViewpoint * in.frame.litRadius;
  const ViewRay ray{viewpoint.x * radius, viewpoint.y * radius, viewpoint.pivotDepth, *nearest,
                    *furthest};
  forEachFocusBlock(parallel, in, out, [&](int left, int top, int rowCount) {
    viewpointBlock(in, ray, kViewpointAperture * pitch, left, top, rowCount, out);
  });
}

}  // namespace lenslet::LENSLET_ISA
