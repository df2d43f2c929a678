// The plane sweep. A vector holds the same tile point of 16 lenses, so shifts, weights and overlaps
// are the same in every lane and the inner loop has no gather and no mask of position.
#pragma once

#include "../../pipeline/steps/match.h"
#include "lanes.h"

namespace lenslet::LENSLET_ISA {

struct RayMatches {
  // [row][tile point][slot in the row]
  std::vector<int16_t> tiles;
  // [plane][group][ray][lane]: how strongly the ray speaks against a surface at that plane.
  std::vector<uint8_t> evidence;
  // [group][ray][lane]: the ray's own best match, and how distinct it is, from 0 to 1.
  std::vector<float> plane;
  std::vector<float> confidence;
};

inline void cutTiles(const Parallel& parallel, const FrameView& frame, const LensTable& lenses,
                     const TileShape& tile, std::vector<int16_t>& tiles) {
  resizeLarge(tiles, size_t(lenses.rows) * tile.points() * lenses.stride);
  parallel.each(lenses.rows, [&](int row, int) {
    int16_t* out = &tiles[size_t(row) * tile.points() * lenses.stride];
    for (int slot = LensTable::kMargin; slot < lenses.stride - LensTable::kMargin; slot += kLanes) {
      const F32 lensX = F32::load(&lenses.x[row * lenses.stride + slot]);
      const F32 lensY = F32::load(&lenses.y[row * lenses.stride + slot]);
      for (int j = 0; j < tile.side; j++) {
        for (int i = 0; i < tile.side; i++) {
          const float x = float(i - tile.centre), y = float(j - tile.centre);
          if (!isInTile(tile, x, y)) continue;
          tileValue(frame, tile, lensX, lensY, x, y)
              .store(out + (i * tile.side + j) * lenses.stride + slot);
        }
      }
    }
  });
}

// Sweeps one group of lenses at a time, in memory of its own.
class GroupSweep {
 public:
  GroupSweep(const LensTable& lenses, const SweepPlan& plan, RayMatches& matches)
      : lenses_(lenses),
        plan_(plan),
        matches_(matches),
        tileSize_(plan.tile.points() * kGroupSize),
        tiles_((plan.neighbours.size() + 1) * tileSize_),
        present_(plan.neighbours.size() * kGroupSize),
        sums_(tileSize_),
        cost_(plan.rays.size() * plan.inverseDepths.size() * kGroupSize) {}

  void run(int group) {
    fetchTiles(group);
    for (int plane = 0; plane < plan_.planeCount(); plane++) {
      std::fill(sums_.begin(), sums_.end(), int16_t{0});
      for (const Pairing& pairing : plan_.pairings[plane]) compare(pairing);
      aggregate(plane);
    }
    for (size_t ray = 0; ray < plan_.rays.size(); ray++) {
      for (int lane = 0; lane < kGroupSize; lane += kLanes) decide(group, ray, lane);
    }
  }

 private:
  void copyTile(int row, int column, int16_t* out) const {
    const int points = plan_.tile.points(), stride = lenses_.stride;
    const int16_t* in = &matches_.tiles[size_t(row) * points * stride + column];
    for (int point = 0; point < points; point++) {
      I16::load(in + point * stride).store(out + point * kGroupSize);
    }
  }

  void fetchTiles(int group) {
    const int row = lenses_.rowOf(group), column = lenses_.columnOf(group);
    const I16 whole = I16::load(&lenses_.whole[lenses_.firstSlot(group)]);
    copyTile(row, column, tiles_.data());
    for (size_t i = 0; i < plan_.neighbours.size(); i++) {
      const int otherRow = row + plan_.neighbours[i].rows;
      I16 present = int16_t{0};
      if (otherRow >= 0 && otherRow < lenses_.rows) {
        const int other = column + (plan_.neighbours[i].halfSteps + row % 2 - otherRow % 2) / 2;
        copyTile(otherRow, other, &tiles_[(i + 1) * tileSize_]);
        present = whole & I16::load(&lenses_.whole[otherRow * lenses_.stride + other]);
      }
      present.store(&present_[i * kGroupSize]);
    }
  }

  void compare(const Pairing& pairing) {
    const I16 present = I16::load(&present_[pairing.neighbour * kGroupSize]);
    const I16 limit = present & kLargestDifference, one = present & int16_t{1 << kDifferenceBits};
    const I16 right = pairing.fractionX, down = pairing.fractionY;
    const int nextColumn = plan_.tile.side * kGroupSize;
    const int16_t* own = tiles_.data();
    const int16_t* other = own + (pairing.neighbour + 1) * tileSize_ + pairing.offset * kGroupSize;
    int16_t* sums = sums_.data();
    const auto between = [&](int at) {
      const I16 left = I16::load(other + at);
      return left + scale(I16::load(other + at + nextColumn) - left, right);
    };
    for (const Run run : pairing.runs) {
      int at = run.point * kGroupSize;
      I16 above = between(at);
      for (const int end = at + run.length * kGroupSize; at < end; at += kGroupSize) {
        const I16 below = between(at + kGroupSize);
        const I16 error = abs(above + scale(below - above, down) - I16::load(own + at));
        (I16::load(sums + at) + one + min(error, limit)).store(sums + at);
        above = below;
      }
    }
  }

  void aggregate(int plane) {
    const int column = plan_.tile.side * kGroupSize;
    for (size_t ray = 0; ray < plan_.rays.size(); ray++) {
      const int16_t* centre = &sums_[plan_.rays[ray].point * kGroupSize];
      I16 total = int16_t{0}, number = total;
      for (int x = -1; x <= 1; x++) {
        for (int y = -1; y <= 1; y++) {
          const I16 sum = I16::load(centre + x * column + y * kGroupSize);
          total = total + sum, number = number + (sum >> kDifferenceBits);
        }
      }
      int16_t difference[kGroupSize], count[kGroupSize];
      (total - (number << kDifferenceBits)).store(difference);
      number.store(count);
      float* cost = &cost_[(ray * plan_.inverseDepths.size() + plane) * kGroupSize];
      for (int lane = 0; lane < kGroupSize; lane += kLanes) {
        rayCost(F32::load(difference + lane), F32::load(count + lane)).store(cost + lane);
      }
    }
  }

  void decide(int group, size_t ray, int lane) {
    const int planes = plan_.planeCount();
    const float* costs = &cost_[ray * planes * kGroupSize + lane];
    const size_t index = (group * plan_.rays.size() + ray) * kGroupSize + lane;
    const size_t planeSize = matches_.plane.size();
    uint8_t* evidence = &matches_.evidence[index];
    const RayMatch match = decideRay(
        planes, [=](int plane) { return F32::load(costs + plane * kGroupSize); },
        [=](F32 plane) { return gather(costs, truncate(plane * float(kGroupSize) + laneIndex())); },
        [=](int plane, F32 against) { against.store(evidence + plane * planeSize); });
    match.plane.store(&matches_.plane[index]);
    match.confidence.store(&matches_.confidence[index]);
  }

  const LensTable& lenses_;
  const SweepPlan& plan_;
  RayMatches& matches_;
  const int tileSize_;
  // The group's own tile, then each neighbour's: [tile point][lane].
  std::vector<int16_t> tiles_;
  std::vector<int16_t> present_;
  std::vector<int16_t> sums_;
  // [ray][plane][lane]
  std::vector<float> cost_;
};

inline void sweep(const Parallel& parallel, const FrameView& frame, const LensTable& lenses,
                  const SweepPlan& plan, RayMatches& matches) {
  cutTiles(parallel, frame, lenses, plan.tile, matches.tiles);
  const size_t rays = lenses.groups() * plan.rays.size() * kGroupSize;
  resizeLarge(matches.evidence, rays * plan.inverseDepths.size());
  matches.plane.resize(rays);
  matches.confidence.resize(rays);
  std::vector<GroupSweep> sweeps(parallel.pool.size(), GroupSweep(lenses, plan, matches));
  parallel.each(lenses.groups(), [&](int group, int thread) { sweeps[thread].run(group); });
}

}  // namespace lenslet::LENSLET_ISA
