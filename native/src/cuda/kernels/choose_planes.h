// From the rays' evidence to the cells' costs, and semi-global matching over those.
#pragma once

#include "sweep.h"
// It needs the lanes.
#include "../../pipeline/steps/cells.h"

namespace lenslet::cuda {

LENSLET_EVERYWHERE int sumWidth(const Cells& cells) { return cells.width + 2 * kSumMargin; }
LENSLET_EVERYWHERE size_t sumsInPlane(const Cells& cells) {
  return size_t(sumWidth(cells)) * (cells.height + 2 * kSumMargin);
}

// A block for each lens. The sums are integers, so the order in which they are added is no matter.
struct Project {
  static constexpr int kThreads = 128;
  struct Shared {};
  LensList lenses;
  PlanView plan;
  Cells cells;
  const uint8_t* evidence;
  // [plane][cell, with margins]
  uint32_t* sums;

  LENSLET_EVERYWHERE void operator()(const Block& block, Shared&) const {
    const int slot = lenses.slot(block.x, block.y), count = plan.planes.count * plan.rayCount;
    if (!lenses.whole[slot]) return;
    const float side = float(cells.tuning.cell);
    const float x = toSumCells(lenses.x[slot], side), y = toSumCells(lenses.y[slot], side);
    const uint8_t* own = evidence + lenses.number(block.x, block.y) * count;
    block.threads([&](int thread) {
      for (int i = thread; i < count; i += kThreads) {
        const int plane = i / plan.rayCount;
        const int cell = sumCellOf(cells, x, y, plan.rays[i % plan.rayCount],
                                   1 / plan.planes.inverseDepths[plane] / side);
        addAtomically(&sums[plane * sumsInPlane(cells) + cell], own[i] + (1u << kEvidenceBits));
      }
    });
  }
};

struct AverageSums {
  Cells cells;
  int planes;
  const uint32_t* sums;
  // [cell][plane]
  int16_t* costs;

  LENSLET_EVERYWHERE void operator()(int x, int y) const {
    const uint32_t* own = sums + size_t(y + kSumMargin) * sumWidth(cells) + x + kSumMargin;
    for (int plane = 0; plane < planes; plane++) {
      costs[cells.index(x, y) * planes + plane] =
          cellCost(own + plane * sumsInPlane(cells), sumWidth(cells));
    }
  }
};

// One direction. A block walks one path from the edge, with a thread for each plane.
struct SumPaths {
  static constexpr int kThreads = 64;
  static_assert(kThreads >= kMostPlanes + 2);
  struct Shared {
    // For this step and the one before. Plane p is at p + 1, between two that do not exist.
    int16_t path[2][kThreads];
  };
  Cells cells;
  int planes, stepX, stepY;
  const int16_t* costs;
  int16_t* totals;

  // Paths start along the first row, and then down the rest of the first column.
  LENSLET_EVERYWHERE int pathsFromRow() const { return stepY ? cells.width : 0; }
  int paths() const { return pathsFromRow() + (stepX ? cells.height - (stepY != 0) : 0); }

  LENSLET_EVERYWHERE void operator()(const Block& block, Shared& shared) const {
    const bool fromRow = block.x < pathsFromRow();
    int x = fromRow ? block.x : stepX > 0 ? 0 : cells.width - 1;
    int y = !fromRow ? block.x - pathsFromRow() + (stepY > 0) : stepY > 0 ? 0 : cells.height - 1;
    block.threads([&](int i) { shared.path[0][i] = shared.path[1][i] = kNoPlane; });
    for (int side = 0; x >= 0 && y >= 0 && x < cells.width && y < cells.height;
         x += stepX, y += stepY, side ^= 1) {
      block.threads([&](int plane) {
        if (plane >= planes) return;
        const int16_t* before = shared.path[side ^ 1] + 1;
        int floor = before[0];
        for (int i = 1; i < planes; i++) floor = std::min<int>(floor, before[i]);
        const int slope = std::min(before[plane - 1], before[plane + 1]) + kSlopePenalty;
        const int best = std::min(std::min<int>(before[plane], slope), floor + kJumpPenalty);
        const size_t at = cells.index(x, y) * planes + plane;
        totals[at] += shared.path[side][plane + 1] = int16_t(costs[at] + best - floor);
      });
    }
  }
};

}  // namespace lenslet::cuda
