// Sums a pair of values over each cell's surface, fading with distance and never crossing a depth
// edge: a recursive filter along rows and then columns. With the pair (value times weight, weight),
// the quotient is a weighted mean.
#pragma once

#include "choose_planes.h"

namespace lenslet::LENSLET_ISA {

class SurfaceFilter {
 public:
  using Pair = std::array<float, 2>;

  SurfaceFilter(const Parallel& parallel, const CellDepth& cells)
      : parallel_(parallel), cells_(cells) {}

  void apply(float decay, std::vector<Pair>& pairs) const {
    const int width = cells_.width, height = cells_.height;
    parallel_.bands(height, kLines, [&](int begin, int end, int) {
      filterLines(decay, size_t(begin) * width, end - begin, width, width, 1, pairs);
    });
    parallel_.bands(width, kLines, [&](int begin, int end, int) {
      filterLines(decay, begin, end - begin, 1, height, width, pairs);
    });
  }

 private:
  static constexpr int kLines = 8;
  // In planes. Over one, since a slope without texture is chosen as a staircase.
  static constexpr float kEdge = 1.2f;

  // Several lines at once, since each is one long chain of dependent sums.
  void filterLines(float decay, size_t first, int lines, size_t lineStep, int length, size_t step,
                   std::vector<Pair>& pairs) const {
    const float* depth = cells_.inverseDepth.data();
    std::vector<Pair> before(size_t(length) * kLines);
    std::vector<float> links(size_t(length) * kLines);
    for (int i = 1; i < length; i++) {
      for (int line = 0; line < lines; line++) {
        const size_t cell = first + line * lineStep + i * step, previous = cell - step;
        const float jump = std::abs(depth[cell] - depth[previous]) / planeStep(depth[cell]);
        const float link = jump < kEdge ? decay : 0;
        links[i * kLines + line] = link;
        for (int c = 0; c < 2; c++) {
          before[i * kLines + line][c] =
              link * (before[(i - 1) * kLines + line][c] + pairs[previous][c]);
        }
      }
    }
    Pair after[kLines] = {};
    for (int i = length - 1; i >= 0; i--) {
      for (int line = 0; line < lines; line++) {
        Pair& pair = pairs[first + line * lineStep + i * step];
        for (int c = 0; c < 2; c++) {
          const float onward = pair[c] + after[line][c];
          pair[c] = onward + before[i * kLines + line][c];
          after[line][c] = onward * links[i * kLines + line];
        }
      }
    }
  }

  const Parallel& parallel_;
  const CellDepth& cells_;
};

}  // namespace lenslet::LENSLET_ISA
