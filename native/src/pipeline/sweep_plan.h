// Which depths are tried, and for each which pixels of which neighbouring lenses are compared.
// The plan is the same for every lens, which is what makes the sweep data-parallel.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "backend.h"
#include "lens_table.h"

namespace lenslet {

// A micro image resampled around its lens centre, on a square of `side` points, column by column.
struct TileShape {
  // Sensor pixels between points.
  float spacing = 1;
  // Points further from the centre than this are not matched.
  float radius = 0;
  int centre = 0;
  int side = 0;

  int points() const { return side * side; }
};

// Depth is decided for every second point of a tile, each way.
struct Ray {
  int point;
  // From the lens centre, in sensor pixels.
  float x;
  float y;
};

struct Neighbour {
  int rows;
  // Along the row, in half pitches.
  int halfSteps;
};

// Points below one another in a tile column, from `point` on.
struct Run {
  int16_t point;
  int16_t length;
};

// One neighbour at one depth: point p of a tile shows what the neighbour has at p + offset, and
// a further fraction of a point right and down, in 1/32768.
struct Pairing {
  int neighbour;
  int offset;
  int16_t fractionX;
  int16_t fractionY;
  std::vector<Run> runs;
};

struct Plane {
  // 1 / v.
  float inverseDepth;
  std::vector<Pairing> pairings;
};

struct SweepPlan {
  TileShape tile;
  std::vector<Ray> rays;
  // Per tile point: the ray nearest to it.
  std::vector<int> nearestRay;
  std::vector<Neighbour> neighbours;
  // Nearest to the camera first. The first and last lie outside the range asked for, so that a
  // surface at its very end still has a minimum between two planes.
  std::vector<Plane> planes;

  int planeCount() const { return static_cast<int>(planes.size()); }
  float inverseDepthAt(float plane) const;
};

// With baselines that grow with depth, a step of 7 % moves the furthest neighbour by about one
// tile point. The floor is where the baselines stop growing.
constexpr float kRelativePlaneStep = 0.07f;
constexpr float kSmallestPlaneStep = 0.0065f;

// Two inverse depths that differ by this much are one plane apart.
inline float planeStep(float inverseDepth) {
  return std::max(inverseDepth * kRelativePlaneStep, kSmallestPlaneStep);
}

SweepPlan makeSweepPlan(const LensTable& lenses, float litRadius, const DepthSettings& settings);

}  // namespace lenslet
