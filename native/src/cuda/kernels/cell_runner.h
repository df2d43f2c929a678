// Runs the steps that work on cells. Where they sample the frame, a thread takes one of a cell's
// points.
#pragma once

#include "lanes.h"
// They need the lanes.
#include "../../pipeline/steps/fill.h"
#include "../../pipeline/steps/sharpness.h"

namespace lenslet::cuda {

// A thread for each row, or for each column.
struct FilterLines {
  static constexpr int kThreads = 64;
  struct Shared {};
  Cells cells;
  float decay;
  int lines, length;
  size_t lineStep, step;
  Weighted *pairs, *spare;

  LENSLET_EVERYWHERE void operator()(const Block& block, Shared&) const {
    block.threads([&](int thread) {
      const int line = block.x * kThreads + thread;
      if (line < lines)
        filterLines<1>(cells, decay, line * lineStep, 1, 0, length, step, pairs, spare);
    });
  }
};

struct StepCells {
  static constexpr int kCells = 16, kThreads = kCells * kCellPoints;
  struct Shared {
    StepTerms<float[kThreads]> terms;
  };
  CellSampler sampler;
  Weighted *first, *second;

  LENSLET_EVERYWHERE void operator()(const Block& block, Shared& shared) const {
    const Cells& cells = sampler.cells;
    auto& all = shared.terms;
    block.threads([&](int i) {
      const int x = block.x * kCells + i / kCellPoints;
      if (x >= cells.width) return;
      const StepTerms<float> own = stepTermsOf(sampler, x, block.y, float(i % kCellPoints));
      all.correlation[i] = own.correlation, all.signal[i] = own.signal;
      all.scatter[i] = own.scatter, all.weight[i] = own.weight;
    });
    block.threads([&](int thread) {
      const int x = block.x * kCells + thread, i = thread * kCellPoints;
      if (thread >= kCells || x >= cells.width) return;
      const size_t cell = cells.index(x, block.y);
      first[cell] = second[cell] =
          stepped(cells, cell,
                  {sumOfEight(all.correlation + i), sumOfEight(all.signal + i),
                   sumOfEight(all.scatter + i), sumOfEight(all.weight + i)});
    });
  }
};

struct CellRunner {
  Device& device;
  // A pair for each cell, for the filter.
  Weighted* spare;

  template <class Step>
  void map(int width, int height, const Step& step) const {
    cuda::map(device, width, height, step);
  }

  void filter(const Cells& cells, float decay, Weighted* pairs) const {
    const size_t width = cells.width;
    for (const FilterLines& pass :
         {FilterLines{cells, decay, cells.height, cells.width, width, 1, pairs, spare},
          FilterLines{cells, decay, cells.width, cells.height, 1, width, pairs, spare}}) {
      device.launch(blocksFor(pass.lines, FilterLines::kThreads), 1, pass);
    }
  }

  void stepCells(const CellSampler& sampler, Weighted* first, Weighted* second) const {
    device.launch(blocksFor(sampler.cells.width, StepCells::kCells), sampler.cells.height,
                  StepCells{sampler, first, second});
  }
};

// A block for each plane.
struct MeasureSharpness {
  static constexpr int kThreads = 256;
  struct Shared {
    TypeDetail parts[kThreads];
  };
  CellSampler sampler;
  PlaneList planes;
  TypeDetail* totals;

  LENSLET_EVERYWHERE void operator()(const Block& block, Shared& shared) const {
    block.threads([&](int thread) {
      TypeDetail part{};
      for (size_t cell = thread / kCellPoints; cell < sampler.cells.count();
           cell += kThreads / kCellPoints) {
        addDetail(sampler, cell, float(thread % kCellPoints), planes.inverseDepths[block.x], part);
      }
      shared.parts[thread] = part;
    });
    for (int half = kThreads / 2; half > 0; half /= 2) {
      block.threads([&](int thread) {
        if (thread >= half) return;
        TypeDetail& own = shared.parts[thread];
        own.weight += shared.parts[thread + half].weight;
        for (int type = 0; type < kLensTypes; type++)
          own.detail[type] += shared.parts[thread + half].detail[type];
        if (half == 1) totals[block.x] = own;
      });
    }
  }
};

}  // namespace lenslet::cuda
