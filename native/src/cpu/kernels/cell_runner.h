// Runs the steps that work on cells. Where they sample the frame, a vector holds a cell's points.
#pragma once

#include "../../pipeline/steps/fill.h"
#include "../../pipeline/steps/sharpness.h"
#include "lanes.h"

namespace lenslet::LENSLET_ISA {

static_assert(kCellPoints == kLanes);

struct CellRunner {
  const Parallel& parallel;
  // A pair for each cell, for the filter.
  Weighted* spare;

  template <class Step>
  void map(int width, int height, const Step& step) const {
    // Fewer cells are not worth waking a thread for.
    constexpr int kCellsInBand = 4096;
    parallel.bands(height, kCellsInBand / width + 1, [&](int begin, int end, int) {
      for (int y = begin; y < end; y++) {
        for (int x = 0; x < width; x++) step(x, y);
      }
    });
  }

  void filter(const Cells& cells, float decay, Weighted* pairs) const {
    constexpr int kLines = 8;
    const int width = cells.width, height = cells.height;
    parallel.bands(height, kLines, [&](int begin, int end, int) {
      filterLines<kLines>(cells, decay, size_t(begin) * width, end - begin, width, width, 1, pairs,
                          spare);
    });
    // Wider, so that two threads seldom write to one cache line.
    parallel.bands(width, 4 * kLines, [&](int begin, int end, int) {
      filterLines<4 * kLines>(cells, decay, begin, end - begin, 1, height, width, pairs, spare);
    });
  }

  LENSLET_FLATTEN static Weighted stepCell(const CellSampler& sampler, int x, int y) {
    const auto [correlation, signal, scatter, weight] = stepTermsOf(sampler, x, y, laneIndex());
    return stepped(sampler.cells, sampler.cells.index(x, y),
                   {sum(correlation), sum(signal), sum(scatter), sum(weight)});
  }

  void stepCells(const CellSampler& sampler, Weighted* first, Weighted* second) const {
    const Cells& cells = sampler.cells;
    parallel.bands(cells.height, 8, [&](int begin, int end, int) {
      for (int x = 0; x < cells.width; x++) {
        for (int y = begin; y < end; y++) {
          first[cells.index(x, y)] = second[cells.index(x, y)] = stepCell(sampler, x, y);
        }
      }
    });
  }
};

inline std::vector<SharpnessBin> measureSharpness(const Parallel& parallel,
                                                  const CellSampler& sampler,
                                                  const PlaneList& planes) {
  std::vector<SharpnessBin> bins(planes.count);
  parallel.each(planes.count, [&](int plane, int) {
    TypeDetail total{};
    for (size_t cell = 0; cell < sampler.cells.count(); cell++) {
      addDetail(sampler, cell, laneIndex(), planes.inverseDepths[plane], total);
    }
    bins[plane] = {1 / planes.inverseDepths[plane],
                   sum(total.weight),
                   {sum(total.detail[0]), sum(total.detail[1]), sum(total.detail[2])}};
  });
  return bins;
}

}  // namespace lenslet::LENSLET_ISA
