// What the two qualities differ in.
#pragma once

#include "backend.h"

namespace lenslet {

struct Tuning {
  // The largest radius of a tile, in points. Blur grows with the pitch, so larger lenses hold no
  // more detail.
  float tileRadius;
  // Planes lie this many plane steps apart.
  float planeStride;
  // In tile radii. Lenses beyond the adjacent ones are compared while the shift is less.
  float longestShift;
  // Sensor pixels along the side of a cell, which about a dozen rays cross.
  int cell;
  // In pitches. Far lenses give the precision, but beyond this they are too often hidden.
  float refineAperture;
  // In pitches. More lenses mean less noise, but no more detail.
  float renderAperture;
  // Whether rendering leaves out the lenses in which a point is hidden.
  bool testsVisibility;
};

inline Tuning tuningFor(Quality quality) {
  if (quality == Quality::kBest) return {8.5f, 1, 1.3f, 8, 3.2f, 1.7f, true};
  return {4.6f, 1.6f, 1.1f, 16, 2.2f, 0.95f, false};
}

}  // namespace lenslet
