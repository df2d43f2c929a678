// The per-pixel tables that depend on the calibration alone, and the vignetting that is left
// after them. Shared by all backends.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "backend.h"

namespace lenslet {

// Corrected samples have this value at the sensor's full scale, which leaves headroom for the
// rims that white correction lifts above it.
constexpr float kFullScale = 32767;

// Each lens is cut into rings of equal area, out to the corners of its cell.
constexpr int kRings = 48;
constexpr int kRingIds = kRings * kLensTypes;

struct FlatField {
  // Per sample: takes a raw value to the corrected scale.
  std::vector<float> gain;
  // Per pixel: type * kRings + ring.
  std::vector<uint8_t> ring;
  // Per ring id: how much a pixel there counts in a refocused picture.
  std::array<uint16_t, kRingIds> weight{};
  bool hasWhite = false;
  // Vignetting is measured in every so many rows. Odd, so that it takes both rows of a mosaic.
  int vignettingRowStep = 1;
};

// The white level that gets a gain of one: that of the dimmest colour in the dimmest lens centres,
// so that correction lifts no centre pixel over full scale. Centres below half the median are
// outside the image circle or under dirt, and do not count.
float whiteLevelOf(const Optics& optics);

FlatField makeFlatField(const Optics& optics);

struct RingSums {
  std::array<uint64_t, kRingIds> light{};
  std::array<uint64_t, kRingIds> count{};
};

struct Vignetting {
  std::array<float, kRingIds> gain{};
  // Mean brightness at the lens centres, on the corrected scale.
  float level = 0;
  // Up to here from its centre a lens shows enough light to match on, in pixels.
  float litRadius = 0;
};

// Over thousands of lenses the scene averages out, and what remains of a ring's brightness is
// vignetting: all of it without a white image, or what a white image of another focus missed.
Vignetting estimateVignetting(const RingSums& sums, const LensGrid& grid, bool hasWhite);

}  // namespace lenslet
