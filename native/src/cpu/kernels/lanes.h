// Operations built from the vector types, the same for every instruction set.
#pragma once

namespace lenslet::LENSLET_ISA {

constexpr int kLanes = 8;

inline F32 clamp(F32 value, F32 low, F32 high) { return min(max(value, low), high); }
inline F32 lerp(F32 from, F32 to, F32 share) { return from + (to - from) * share; }
inline F32 square(F32 value) { return value * value; }

inline F32 laneIndex() {
  constexpr float indices[kLanes] = {0, 1, 2, 3, 4, 5, 6, 7};
  return F32::load(indices);
}

// In a fixed order, so that every instruction set rounds alike.
inline float sum(F32 value) {
  float v[kLanes];
  value.store(v);
  return ((v[0] + v[4]) + (v[1] + v[5])) + ((v[2] + v[6]) + (v[3] + v[7]));
}

inline float smallest(F32 value) {
  float v[kLanes];
  value.store(v);
  return *std::min_element(v, v + kLanes);
}

inline F32 planeSteps(F32 inverseDepth) {
  return max(inverseDepth * kRelativePlaneStep, kSmallestPlaneStep);
}

// Where eight positions fall between the pixels of an image. Positions outside take its edge.
struct Footprint {
  I32 index;
  F32 right;
  F32 down;
};

inline Footprint locate(F32 x, F32 y, int width, int height) {
  x = clamp(x, 0.0f, static_cast<float>(width) - 1.01f);
  y = clamp(y, 0.0f, static_cast<float>(height) - 1.01f);
  const I32 column = truncate(x), row = truncate(y);
  return {row * width + column, x - F32(column), y - F32(row)};
}

inline I32 nearestPixel(F32 x, F32 y, int width, int height) {
  return truncate(clamp(y + 0.5f, 0.0f, static_cast<float>(height - 1))) * width +
         truncate(clamp(x + 0.5f, 0.0f, static_cast<float>(width - 1)));
}

inline Mask isInside(F32 x, F32 y, int width, int height) {
  return (F32(0.0f) <= min(x, y)) & (x <= static_cast<float>(width - 1)) &
         (y <= static_cast<float>(height - 1));
}

struct Sample {
  F32 value;
  F32 slopeX;
  F32 slopeY;
};

inline Sample sampleBilinear(const uint16_t* image, int width, int height, F32 x, F32 y) {
  const Footprint at = locate(x, y, width, height);
  F32 topLeft, topRight, bottomLeft, bottomRight;
  gatherPair(image, at.index, topLeft, topRight);
  gatherPair(image + width, at.index, bottomLeft, bottomRight);
  const F32 top = lerp(topLeft, topRight, at.right);
  const F32 bottom = lerp(bottomLeft, bottomRight, at.right);
  return {lerp(top, bottom, at.down), lerp(topRight - topLeft, bottomRight - bottomLeft, at.down),
          bottom - top};
}

// Calls visit(lens) for each lens whose centre is within `radius` of a point.
template <class Visit>
inline void forEachLens(const Lattice& lattice, double x, double y, double radius, Visit visit) {
  const Lattice::Disc disc(lattice, x, y, radius);
  const Lattice::Span rows = disc.rows();
  for (int j = rows.first; j <= rows.last; j++) {
    const Lattice::Span row = disc.lensesOfRow(j);
    for (int i = row.first; i <= row.last; i++) visit(lattice.lens(i, j));
  }
}

}  // namespace lenslet::LENSLET_ISA
