// The lens table and the sweep plan, laid flat in the device's memory.
#pragma once

#include "kernels/lanes.h"

namespace lenslet::cuda {

// The sweep's shared memory has room for these. Every quality and depth range stays within them.
constexpr int kMostSide = 21, kMostRays = 64, kMostPlanes = 48, kNeighbours = 18;

// As in LensTable. A kernel's block (x, y) takes the lens in column x of row y.
struct LensList {
  const float *x, *y;
  const int16_t* whole;
  int columns, rows, stride;

  LENSLET_EVERYWHERE int slot(int column, int row) const {
    return row * stride + LensTable::kMargin + column;
  }
  // Without the margins.
  LENSLET_EVERYWHERE size_t number(int column, int row) const {
    return size_t(row) * columns + column;
  }
  size_t count() const { return size_t(rows) * columns; }
};

// As a Pairing. In each column of the tile, its run is from `top` up to, but not including, `end`.
struct FlatPairing {
  int neighbour, offset, fractionX, fractionY;
  uint8_t top[kMostSide], end[kMostSide];
};

struct PlanView {
  TileShape tile;
  PlaneList planes;
  const Ray* rays;
  int rayCount;
  const int* nearestRay;
  const Neighbour* neighbours;
  const FlatPairing* pairings;
  // For each plane, and one more for the end.
  const int* firstPairing;
};

class DevicePlan {
 public:
  LensList upload(Transfers& transfers, const LensTable& lenses) {
    return {transfers.upload(x_, lenses.x),
            transfers.upload(y_, lenses.y),
            transfers.upload(whole_, lenses.whole),
            lenses.groupsPerRow * kGroupSize,
            lenses.rows,
            lenses.stride};
  }

  PlanView upload(Transfers& transfers, const SweepPlan& plan) {
    const int side = plan.tile.side;
    if (side > kMostSide || plan.rays.size() > kMostRays || plan.planeCount() > kMostPlanes ||
        plan.neighbours.size() != kNeighbours) {
      throw DeviceError("the plan does not fit the kernels' shared memory");
    }
    std::vector<FlatPairing> flat;
    std::vector<int> first{0};
    for (const std::vector<Pairing>& plane : plan.pairings) {
      for (const Pairing& pairing : plane) {
        flat.push_back(
            {pairing.neighbour, pairing.offset, pairing.fractionX, pairing.fractionY, {}, {}});
        for (const Run run : pairing.runs) {
          flat.back().top[run.point / side] = uint8_t(run.point % side);
          flat.back().end[run.point / side] = uint8_t(run.point % side + run.length);
        }
      }
      first.push_back(int(flat.size()));
    }
    // The plan follows the lit radius, which may waver from frame to frame.
    rays_.reserve(kMostRays), nearestRay_.reserve(kMostSide * kMostSide),
        pairings_.reserve(kMostPlanes * kNeighbours);
    return {plan.tile,
            {transfers.upload(planes_, plan.inverseDepths), plan.planeCount()},
            transfers.upload(rays_, plan.rays),
            int(plan.rays.size()),
            transfers.upload(nearestRay_, plan.nearestRay),
            transfers.upload(neighbours_, plan.neighbours),
            transfers.upload(pairings_, flat),
            transfers.upload(firstPairing_, first)};
  }

 private:
  Buffer<float> x_, y_, planes_;
  Buffer<int16_t> whole_;
  Buffer<Ray> rays_;
  Buffer<int> nearestRay_, firstPairing_;
  Buffer<Neighbour> neighbours_;
  Buffer<FlatPairing> pairings_;
};

}  // namespace lenslet::cuda
