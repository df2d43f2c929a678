// How much of each micro image refocus takes, and at what size it sums them.
#pragma once

#include <algorithm>

#include "backend.h"

namespace lenslet {

struct RefocusPlan {
  float depth;
  // From a lens centre, in sensor pixels.
  float reach;
  // The weight fades to nothing at the reach: a stop with a hard edge would show as seams.
  bool stopped;
  // The sums are enlarged by this; their pixel i shows the virtual image at 0.5 + 2 * factor * i.
  float factor;

  int summedLength(int length) const { return factor == 1 ? length : int(length / factor) + 2; }
};

inline RefocusPlan planRefocus(const LensGrid& grid, const Focus& focus) {
  // Below the depth at which the lenses' discs cover the image, the gaps between them must serve.
  const float covering = float(0.65 * grid.pitch / focus.depth);
  const float open = std::max(grid.usableRadius(), covering);
  // A fading edge acts as a hard one at four fifths of its radius. It spans two pixels at least.
  const float faded =
      std::max({1.25f * focus.aperture * grid.usableRadius(), 1.25f * covering, 2.0f});
  const bool stopped = focus.aperture < 1 && covering < open;
  // The work grows with the square of the depth, and the detail falls with it. Past this depth the
  // picture has nearly two pixels for each of a micro image: more are interpolated instead of
  // summed.
  constexpr float kOversampledDepth = 3.5f;
  return {focus.depth, stopped ? faded : open, stopped,
          std::max(focus.depth / kOversampledDepth, 1.0f)};
}

}  // namespace lenslet
