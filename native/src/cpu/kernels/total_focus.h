// Total focus: each pixel is the mean of the lenses that see it at its own depth, leaving out those
// in which something nearer hides it, and preferring the type that is sharp there.
// Geometry runs on eight pixels of a row at once. Colour then runs pixel by pixel, with a vector
// holding the two sensor pixels side by side that one row of a bilinear sample needs.
#pragma once

#include "cast_rays.h"
#include "refocus.h"

namespace lenslet::LENSLET_ISA {

// Rows of the picture that share one search for lenses.
constexpr int kFocusRows = 4;

// Blur below this is lost in that of the pixel and the interpolation.
constexpr float kVisibleBlurPx = 1.5f;

struct FocusInput {
  const PreparedFrame& frame;
  const LensChoice& choice;
  const Surface& surface;
  // The inverse depth seen by each 2 x 2 sensor pixels.
  const ScalarMap& seen;
};

// From a block's centre to its corner, in sensor pixels.
constexpr float kBlockRadius = 8;

// Eight points of the virtual image, and the light gathered for them.
struct FocusRow {
  F32 x, y, inverseDepth, inverseSquaredReach, hiddenBelow, guessed, weight;
  F32 sums[kLanes];

  void aim(const LensChoice& choice, F32 atX, F32 atY, F32 atInverseDepth, F32 atGuessed) {
    x = atX, y = atY, inverseDepth = atInverseDepth, guessed = atGuessed;
    inverseSquaredReach = F32(1.0f) / square(choice.reach(inverseDepth));
    hiddenBelow = inverseDepth - planeSteps(inverseDepth) * kSurfaceGap;
  }

  void store(int left, int row, Picture& out) const {
    float weights[kLanes];
    weight.store(weights);
    uint16_t* pixel = &out.samples[(size_t(row) * out.width + left) * out.channels];
    for (int i = 0; i < kLanes; i++, pixel += out.channels) {
      float pair[kLanes];
      sums[i].store(pair);
      const float total[4] = {pair[0] + pair[4], pair[1] + pair[5], pair[2] + pair[6], weights[i]};
      storePixel(total, out.channels, pixel);
    }
  }
};

inline void addLens(const FocusInput& in, const Lens& lens, float typeWeight, F32 window,
                    FocusRow& row) {
  const PreparedFrame& frame = in.frame;
  const F32 toX = row.x - float(lens.x), toY = row.y - float(lens.y);
  const F32 falloff = LensChoice::falloff(toX, toY, row.inverseSquaredReach) * window;
  if (!any(F32(0.0f) < falloff)) return;
  const F32 x = toX * row.inverseDepth + float(lens.x), y = toY * row.inverseDepth + float(lens.y);
  const F32 seen = gather(in.seen.values.data(), nearestPixel((x - 0.5f) * 0.5f, (y - 0.5f) * 0.5f,
                                                              in.seen.width, in.seen.height));
  // Not zero: where no lens has a clear view, a hidden one is better than black.
  const F32 visible = select(seen < row.hiddenBelow, 0.02f, 1.0f);
  const F32 onSensor = select(isInside(x, y, frame.width, frame.height), 1.0f, 1e-4f);
  // At a guessed depth the lenses disagree, and only a smooth mix of all types hides their pattern.
  const F32 preference = lerp(visible * typeWeight, falloff, row.guessed);
  const F32 weight = falloff * preference * onSensor;
  row.weight = row.weight + weight;

  const Footprint at = locate(x, y, frame.width, frame.height);
  int32_t index[kLanes];
  float left[kLanes], right[kLanes], down[kLanes];
  at.index.store(index);
  (weight - weight * at.right).store(left);
  (weight * at.right).store(right);
  at.down.store(down);
  for (int i = 0; i < kLanes; i++) {
    const uint16_t* above = &frame.colour[4 * size_t(index[i])];
    const F32 pair = lerp(F32::load(above), F32::load(above + 4 * frame.width), down[i]);
    row.sums[i] = row.sums[i] + pair * F32::halves(left[i], right[i]);
  }
}

inline void focusBlock(const FocusInput& in, int left, int top, int rowCount, Picture& out) {
  const F32 pointX = (laneIndex() + float(left)) * 2.0f + 0.5f;
  FocusRow rows[kFocusRows];
  F32 nearest = 1.0f;
  for (int r = 0; r < rowCount; r++) {
    const size_t pixel = size_t(top + r) * out.width + left;
    rows[r].aim(in.choice, pointX, 2 * float(top + r) + 0.5f,
                F32::load(&in.surface.inverseDepth[pixel]), F32::load(&in.surface.guessed[pixel]));
    nearest = min(nearest, rows[r].inverseDepth);
  }
  const float inverseDepth = smallest(nearest);
  const auto typeWeights = in.choice.typeWeights(inverseDepth, kVisibleBlurPx);
  forEachLens(in.choice.lattice, 2 * left + kLanes - 0.5, 2 * top + kFocusRows - 0.5,
              in.choice.reach(inverseDepth) + kBlockRadius, [&](const Lens& lens) {
                for (int r = 0; r < rowCount; r++) {
                  addLens(in, lens, typeWeights[lens.type], 1.0f, rows[r]);
                }
              });
  for (int r = 0; r < rowCount; r++) rows[r].store(left, top + r, out);
}

// Gives `out` its size, and calls render(left, top, rowCount) for each of its blocks.
template <class Render>
void forEachFocusBlock(const Parallel& parallel, const FocusInput& in, Picture& out,
                       Render render) {
  shapePicture(out, in.surface.width, in.surface.height, in.frame.mono);
  parallel.bands(out.height, 4 * kFocusRows, [&](int begin, int end, int) {
    for (int left = 0; left < out.width; left += kLanes) {
      for (int top = begin; top < end; top += kFocusRows) {
        render(std::min(left, out.width - kLanes), top, std::min(kFocusRows, end - top));
      }
    }
  });
}

inline void renderTotalFocus(const Parallel& parallel, const FocusInput& in, Picture& out) {
  forEachFocusBlock(parallel, in, out, [&](int left, int top, int rowCount) {
    focusBlock(in, left, top, rowCount, out);
  });
}

}  // namespace lenslet::LENSLET_ISA
