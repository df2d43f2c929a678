// The plane sweep: each micro image is compared with its neighbours at every depth of the plan.
// A vector holds the same tile point of 16 lenses, so shifts, weights and overlaps are the same in
// every lane and the inner loop has no gather and no mask of position.
#pragma once

#include "prepare.h"

namespace lenslet::LENSLET_ISA {

// Evidence runs from 0 to 1, and is stored in bytes.
constexpr float kEvidenceScale = 255;
// The most that a ray holds against a plane behind the surface that it ends on. More favours thin
// parts, at the price of a fatter foreground.
constexpr float kHiddenEvidence = 0.22f;
// What a ray says where no neighbour shares its view: between a match and a hidden plane.
constexpr float kNeutralEvidence = 0.15f;

struct RayMatches {
  // [row][tile point][slot in the row]
  std::vector<int16_t> tiles;
  // [plane][group][ray][lane]: how strongly the ray speaks against a surface at that plane.
  std::vector<uint8_t> evidence;
  // [group][ray][lane]: the ray's own best match, and how distinct it is, from 0 to 1.
  std::vector<float> inverseDepth;
  std::vector<float> confidence;
};

inline void cutTiles(const Parallel& parallel, const PreparedFrame& frame, const LensTable& lenses,
                     const TileShape& tile, std::vector<int16_t>& tiles) {
  tiles.resize(size_t(lenses.rows) * tile.points() * lenses.stride);
  const float reach = tile.radius + 1.5f;
  parallel.each(lenses.rows, [&](int row, int) {
    int16_t* out = &tiles[size_t(row) * tile.points() * lenses.stride];
    for (int slot = LensTable::kMargin; slot < lenses.stride - LensTable::kMargin; slot += kLanes) {
      const F32 lensX = F32::load(&lenses.x[row * lenses.stride + slot]);
      const F32 lensY = F32::load(&lenses.y[row * lenses.stride + slot]);
      for (int j = 0; j < tile.side; j++) {
        for (int i = 0; i < tile.side; i++) {
          const float x = float(i - tile.centre), y = float(j - tile.centre);
          if (x * x + y * y > reach * reach) continue;
          const Sample sample = sampleBilinear(frame.match.data(), frame.width, frame.height,
                                               lensX + x * tile.spacing, lensY + y * tile.spacing);
          (sample.value + 0.5f).store(out + (i * tile.side + j) * lenses.stride + slot);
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
        difference_(tileSize_),
        count_(tileSize_),
        cost_(plan.rays.size() * plan.planes.size() * kGroupSize) {}

  void run(int group) {
    fetchTiles(group);
    for (int plane = 0; plane < plan_.planeCount(); plane++) {
      std::fill(difference_.begin(), difference_.end(), int16_t{0});
      std::fill(count_.begin(), count_.end(), int16_t{0});
      for (const Pairing& pairing : plan_.planes[plane].pairings) compare(pairing);
      aggregate(plane);
    }
    for (size_t ray = 0; ray < plan_.rays.size(); ray++) {
      for (int lane = 0; lane < kGroupSize; lane += kLanes) decide(group, ray, lane);
    }
  }

 private:
  static constexpr float kUnseen = 1e6f;
  // A neighbour in which the point is hidden may differ by any amount; it counts for no more than
  // this. The sum over 18 neighbours and nine points must fit 15 bits.
  static constexpr int16_t kLargestDifference = 96;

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
    const I16 limit = present & kLargestDifference, one = present & int16_t{1};
    const I16 right = pairing.fractionX, down = pairing.fractionY;
    const int nextColumn = plan_.tile.side * kGroupSize;
    const int16_t* own = tiles_.data();
    const int16_t* other = own + (pairing.neighbour + 1) * tileSize_ + pairing.offset * kGroupSize;
    int16_t *difference = difference_.data(), *count = count_.data();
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
        (I16::load(difference + at) + min(error, limit)).store(difference + at);
        (I16::load(count + at) + one).store(count + at);
        above = below;
      }
    }
  }

  // The mean difference over the 3 x 3 points around each ray.
  void aggregate(int plane) {
    const int column = plan_.tile.side * kGroupSize;
    const auto window = [&](const int16_t* centre, int16_t* out) {
      I16 total = int16_t{0};
      for (const int16_t* at : {centre - column, centre, centre + column}) {
        total = total + I16::load(at - kGroupSize) + I16::load(at) + I16::load(at + kGroupSize);
      }
      total.store(out);
    };
    for (size_t ray = 0; ray < plan_.rays.size(); ray++) {
      int16_t difference[kGroupSize], count[kGroupSize];
      window(&difference_[plan_.rays[ray].point * kGroupSize], difference);
      window(&count_[plan_.rays[ray].point * kGroupSize], count);
      float* cost = &cost_[(ray * plan_.planes.size() + plane) * kGroupSize];
      for (int lane = 0; lane < kGroupSize; lane += kLanes) {
        const F32 samples = F32::load(count + lane);
        // A few samples can agree by chance, so they start with a doubt against them.
        const F32 mean = (F32::load(difference + lane) + 10.0f) / max(samples, 1.0f);
        select(F32(3.0f) < samples, mean, kUnseen).store(cost + lane);
      }
    }
  }

  void decide(int group, size_t ray, int lane) {
    const int planes = plan_.planeCount();
    const float* costs = &cost_[ray * planes * kGroupSize + lane];
    const auto costAt = [&](int plane) { return F32::load(costs + plane * kGroupSize); };

    F32 best = kUnseen, bestPlane;
    for (int plane = 0; plane < planes; plane++) {
      bestPlane = select(costAt(plane) < best, float(plane), bestPlane);
      best = min(costAt(plane), best);
    }

    const size_t index = (group * plan_.rays.size() + ray) * kGroupSize + lane;
    const size_t planeSize = matches_.inverseDepth.size();
    // With the rounding of the tiles, so that two perfect matches do not look different.
    const F32 floor = best + 2.0f;
    F32 rival = 1.0f;
    for (int plane = 0; plane < planes; plane++) {
      const F32 cost = costAt(plane);
      const Mask seen = cost < kUnseen;
      // A ratio, so that it means the same at any contrast and noise.
      F32 against = (cost - best) / (cost + floor);
      rival = select(F32(2.5f) < abs(bestPlane - float(plane)), min(against, rival), rival);
      const F32 behind = min(against, kHiddenEvidence);
      against = select(bestPlane < float(plane), behind, against);
      against = select(seen, against, kNeutralEvidence);
      int32_t evidence[kLanes];
      truncate(against * kEvidenceScale).store(evidence);
      uint8_t* out = &matches_.evidence[plane * planeSize + index];
      for (int i = 0; i < kLanes; i++) out[i] = static_cast<uint8_t>(evidence[i]);
    }

    // Absolute differences rise in a V from their minimum.
    const F32 inner = clamp(bestPlane, 1.0f, float(planes - 2));
    const I32 centre = truncate(inner * float(kGroupSize) + laneIndex());
    const F32 before = gather(costs - kGroupSize, centre);
    const F32 after = gather(costs + kGroupSize, centre);
    const F32 rise = max(before, after) - best;
    const F32 shift = clamp((before - after) / (rise + rise + 1e-3f), -0.5f, 0.5f);
    const Mask found = (abs(inner - bestPlane) < 0.5f) & (max(before, after) < kUnseen);
    select(found, rival, 0.0f).store(&matches_.confidence[index]);
    float* inverseDepth = &matches_.inverseDepth[index];
    (inner + shift).store(inverseDepth);
    for (int i = 0; i < kLanes; i++) inverseDepth[i] = plan_.inverseDepthAt(inverseDepth[i]);
  }

  const LensTable& lenses_;
  const SweepPlan& plan_;
  RayMatches& matches_;
  const int tileSize_;
  // The group's own tile, then each neighbour's: [tile point][lane].
  std::vector<int16_t> tiles_;
  std::vector<int16_t> present_;
  std::vector<int16_t> difference_, count_;
  // [ray][plane][lane]
  std::vector<float> cost_;
};

inline void sweep(const Parallel& parallel, const PreparedFrame& frame, const LensTable& lenses,
                  const SweepPlan& plan, RayMatches& matches) {
  cutTiles(parallel, frame, lenses, plan.tile, matches.tiles);
  const size_t rays = lenses.groups() * plan.rays.size() * kGroupSize;
  matches.evidence.resize(rays * plan.planes.size());
  matches.inverseDepth.resize(rays);
  matches.confidence.resize(rays);
  std::vector<GroupSweep> sweeps(parallel.pool.size(), GroupSweep(lenses, plan, matches));
  parallel.each(lenses.groups(), [&](int group, int thread) { sweeps[thread].run(group); });
}

}  // namespace lenslet::LENSLET_ISA
