// Takes each cell's depth from between two planes to a small fraction of one. If the depth is a
// little off, brightness changes from lens to lens in step with the picture's slope; one
// Gauss-Newton step over all lenses that see the cell says by how much, and how surely. The steps
// are then averaged by that certainty, along surfaces and never across their edges.
// A vector holds eight points of one cell.
#pragma once

#include "lens_choice.h"
#include "surface_filter.h"

namespace lenslet::LENSLET_ISA {

// In pitches. Far lenses give the precision, but beyond this they are too often hidden.
constexpr float kRefineAperture = 3.2f;
// Generous: a blurred lens still adds a baseline.
constexpr float kBlurTolerancePx = 5;
// From one cell to the next. The narrow average takes over from the wide one once it is certain to
// about a fifth of a plane.
constexpr float kNarrowDecay = 0.45f, kWideDecay = 0.85f, kWideCertainty = 20;

// Eight points spread over a cell, no two in the same row or column.
inline F32 cellPointsX(int column) { return laneIndex() + float(column * kCell); }
inline F32 cellPointsY(int row) {
  constexpr float rows[kLanes] = {2, 5, 0, 3, 6, 1, 4, 7};
  return F32::load(rows) + float(row * kCell);
}

// Calls visit(type, weight, toPointX, toPointY, sample) for each lens that sees a cell.
template <class Visit>
inline void sampleCell(const PreparedFrame& frame, const LensChoice& choice, int column, int row,
                       float inverseDepth, const std::array<float, kLensTypes>& typeWeights,
                       Visit visit) {
  const F32 pointX = cellPointsX(column), pointY = cellPointsY(row);
  const float reach = choice.reach(inverseDepth);
  const F32 inverseSquaredReach = 1 / (reach * reach);
  forEachLens(choice.lattice, column * kCell + kCellCentre, row * kCell + kCellCentre, reach + 2,
              [&](const Lens& lens) {
                if (typeWeights[lens.type] == 0) return;
                const F32 toX = pointX - float(lens.x), toY = pointY - float(lens.y);
                const F32 x = toX * inverseDepth + float(lens.x);
                const F32 y = toY * inverseDepth + float(lens.y);
                const F32 falloff = LensChoice::falloff(toX, toY, inverseSquaredReach);
                const F32 weight = min(falloff * 3.0f, 1.0f) * typeWeights[lens.type];
                visit(lens.type, select(isInside(x, y, frame.width, frame.height), weight, 0.0f),
                      toX, toY,
                      sampleBilinear(frame.match.data(), frame.width, frame.height, x, y));
              });
}

struct DepthStep {
  float step;
  // The inverse of the step's variance, in planes.
  float certainty;
};

inline DepthStep stepCell(const PreparedFrame& frame, const LensChoice& choice, int column, int row,
                          float inverseDepth) {
  const auto typeWeights = choice.typeWeights(inverseDepth, kBlurTolerancePx);
  F32 w = 1e-6f, i, ii, x, y, ix, iy, xx, xy, yy, slopeX, slopeY;
  sampleCell(frame, choice, column, row, inverseDepth, typeWeights,
             [&](int, F32 weight, F32 toX, F32 toY, const Sample& sample) {
               const F32 value = sample.value - kMatchLevel;
               const F32 wx = weight * toX, wy = weight * toY, wi = weight * value;
               w = w + weight, i = i + wi, ii = ii + wi * value;
               x = x + wx, y = y + wy, ix = ix + wx * value, iy = iy + wy * value;
               xx = xx + wx * toX, xy = xy + wx * toY, yy = yy + wy * toY;
               slopeX = slopeX + weight * sample.slopeX, slopeY = slopeY + weight * sample.slopeY;
             });
  // Moments about the mean. The slope is the mean over the lenses, which has little noise.
  const F32 mean = F32(1.0f) / w, gx = slopeX * mean, gy = slopeY * mean;
  const F32 along = gx * x + gy * y;
  const float correlation = sum(gx * ix + gy * iy - along * i * mean);
  const float signal =
      sum(gx * gx * xx + gx * gy * xy * 2.0f + gy * gy * yy - along * along * mean);
  const float scatter = sum(ii - i * i * mean);
  if (!(signal > 1e-3f)) return {0, 0};

  const float unit = planeStep(inverseDepth);
  const float step = std::clamp(-correlation / signal, -unit, unit);
  // The floor is rounding, and keeps a noiseless frame from having infinite certainty.
  const float noise =
      std::max(scatter + step * correlation, 0.0f) / std::max(sum(w) - kLanes, 1.0f) + 4;
  return {step, signal * unit * unit / noise};
}

inline void refineDepth(const Parallel& parallel, const LensGrid& grid, const PreparedFrame& frame,
                        const DepthSettings& settings, CellDepth& cells) {
  const LensChoice choice(grid, frame.litRadius - 0.5f, kRefineAperture);
  const SurfaceFilter filter(parallel, cells);
  std::vector<SurfaceFilter::Pair> near(cells.inverseDepth.size()), far;
  for (int pass = 0; pass < (settings.quality == Quality::kBest ? 2 : 1); pass++) {
    parallel.bands(cells.height, 2, [&](int begin, int end, int) {
      for (int row = begin; row < end; row++) {
        for (int column = 0; column < cells.width; column++) {
          const size_t cell = size_t(row) * cells.width + column;
          const float inverseDepth = cells.inverseDepth[cell];
          const DepthStep step = stepCell(frame, choice, column, row, inverseDepth);
          const float weight = step.certainty * (cells.confidence[cell] + 0.1f) + 1e-4f;
          near[cell] = {(inverseDepth + step.step) * weight, weight};
        }
      }
    });
    far = near;
    filter.apply(kNarrowDecay, near);
    filter.apply(kWideDecay, far);
    for (size_t cell = 0; cell < near.size(); cell++) {
      const float value = (near[cell][0] + kWideCertainty * far[cell][0] / far[cell][1]) /
                          (near[cell][1] + kWideCertainty);
      cells.inverseDepth[cell] = std::clamp(value, 1 / settings.maxDepth, 1 / settings.minDepth);
    }
  }
}

// The squared slope that each lens type shows of the measured cells, gathered by plane.
inline std::vector<SharpnessBin> measureSharpness(const Parallel& parallel, const LensGrid& grid,
                                                  const PreparedFrame& frame, const SweepPlan& plan,
                                                  const CellDepth& cells) {
  const LensChoice choice(grid, frame.litRadius - 2, 2.5f);
  std::vector<SharpnessBin> bins(plan.planeCount());
  parallel.each(plan.planeCount(), [&](int plane, int) {
    const float centre = plan.planes[plane].inverseDepth;
    SharpnessBin& bin = bins[plane];
    bin.depth = 1 / centre;
    for (size_t cell = 0; cell < cells.confidence.size(); cell++) {
      const float inverseDepth = cells.inverseDepth[cell], confidence = cells.confidence[cell];
      if (confidence == 0 || std::abs(inverseDepth - centre) > planeStep(centre) / 2) continue;
      F32 detail[kLensTypes], weights[kLensTypes];
      sampleCell(frame, choice, int(cell % cells.width), int(cell / cells.width), inverseDepth,
                 {1, 1, 1}, [&](int type, F32 weight, F32, F32, const Sample& sample) {
                   const F32 slope = square(sample.slopeX) + square(sample.slopeY);
                   detail[type] = detail[type] + weight * slope;
                   weights[type] = weights[type] + weight;
                 });
      // Only points that all types see, so that they are compared on the same content.
      const F32 shared = min(min(weights[0], weights[1]), min(weights[2], 1.0f)) * confidence;
      bin.weight += sum(shared);
      for (int type = 0; type < kLensTypes; type++) {
        bin.detail[type] += sum(shared * detail[type] / (weights[type] + 1e-6f));
      }
    }
  });
  return bins;
}

}  // namespace lenslet::LENSLET_ISA
