// Where nothing matches, because the scene is out of range or blank over a wide area, the chosen
// planes are noise. Cells with no measurement on their own surface are marked as not measured and
// get a depth interpolated from the surfaces around them.
#pragma once

#include "refine.h"

namespace lenslet::LENSLET_ISA {

constexpr float kCloseDecay = 0.6f;

struct PairConfidence {
  Cells cells;
  Weighted* pairs;

  LENSLET_EVERYWHERE void operator()(int x, int y) const {
    pairs[cells.index(x, y)] = {cells.confidence[cells.index(x, y)], 1};
  }
};

// Takes the pairs after the close filter, and leaves them ready for the wide one.
struct WeighConfidence {
  Cells cells;
  Weighted* pairs;

  LENSLET_EVERYWHERE void operator()(int x, int y) const {
    // The filter's sum of weights where no other surface is close by.
    constexpr float kAlong = (1 + kCloseDecay) / (1 - kCloseDecay);
    const size_t cell = cells.index(x, y);
    // It takes one confident cell's worth around it for a cell to count as measured.
    const float confidence = pairs[cell].sum < 1 ? 0 : cells.confidence[cell];
    // An edge is placed to a cell or two, so confidence falls as other surfaces come near.
    const float surrounded = std::min(pairs[cell].weight / (kAlong * kAlong), 1.0f);
    cells.confidence[cell] = confidence * surrounded * surrounded * surrounded;
    pairs[cell] = {confidence, 1};
  }
};

struct MarkSupport {
  Cells cells;
  Weighted* pairs;

  LENSLET_EVERYWHERE void operator()(int x, int y) const {
    // In fully confident cells, anywhere on its surface, for a cell's depth to stand.
    constexpr float kSupported = 3;
    const size_t cell = cells.index(x, y);
    const bool supported = cells.confidence[cell] > 0 || pairs[cell].sum >= kSupported;
    // The trace of weight decides only in a frame where nothing at all is measured.
    const float weight = supported ? 1 : 1e-9f;
    cells.guessed[cell] = supported ? 0.0f : 1.0f;
    pairs[cell] = {cells.inverseDepth[cell] * weight, weight};
  }
};

struct Pull {
  Image<Weighted> fine, coarse;

  LENSLET_EVERYWHERE void operator()(int x, int y) const {
    Weighted total{0, 0};
    for (int row = 2 * y; row < std::min(2 * y + 2, fine.height); row++) {
      for (int column = 2 * x; column < std::min(2 * x + 2, fine.width); column++) {
        total.sum += fine.at(column, row).sum / 2;
        total.weight += fine.at(column, row).weight / 2;
      }
    }
    coarse.at(x, y) = total;
  }
};

struct Push {
  Image<Weighted> fine, coarse;

  LENSLET_EVERYWHERE void operator()(int x, int y) const {
    Weighted& pair = fine.at(x, y);
    if (pair.weight >= 1) return;
    const auto mean = [&](int column, int row) {
      const Weighted& above =
          coarse.at(std::clamp(column, 0, coarse.width - 1), std::clamp(row, 0, coarse.height - 1));
      return above.sum / above.weight;
    };
    const int a = x / 2, b = a + x % 2 * 2 - 1, own = y / 2, next = own + y % 2 * 2 - 1;
    const float around =
        (9 * mean(a, own) + 3 * (mean(b, own) + mean(a, next)) + mean(b, next)) / 16;
    pair = {pair.sum + (1 - pair.weight) * around, 1};
  }
};

struct TakeDepth {
  Cells cells;
  const Weighted* pairs;

  LENSLET_EVERYWHERE void operator()(int x, int y) const {
    cells.inverseDepth[cells.index(x, y)] = pairs[cells.index(x, y)].sum;
  }
};

// Fills the entries whose weight is below one from ever coarser averages of the others. The coarser
// levels follow the finest in memory, and need less room than it.
template <class Runner>
void pullPush(Runner& run, const Image<Weighted>& fine) {
  if (fine.width == 1 && fine.height == 1) return;
  const Image<Weighted> coarse{fine.values + size_t(fine.width) * fine.height, (fine.width + 1) / 2,
                               (fine.height + 1) / 2};
  run.map(coarse.width, coarse.height, Pull{fine, coarse});
  pullPush(run, coarse);
  run.map(fine.width, fine.height, Push{fine, coarse});
}

// `run` and `pairs` are as for refineDepth().
template <class Runner>
void fillUnsupported(Runner& run, const Cells& cells, Weighted* pairs) {
  run.map(cells.width, cells.height, PairConfidence{cells, pairs});
  run.filter(cells, kCloseDecay, pairs);
  run.map(cells.width, cells.height, WeighConfidence{cells, pairs});
  run.filter(cells, kWideDecay, pairs);
  run.map(cells.width, cells.height, MarkSupport{cells, pairs});
  pullPush(run, {pairs, cells.width, cells.height});
  run.map(cells.width, cells.height, TakeDepth{cells, pairs});
}

}  // namespace lenslet::LENSLET_ISA
