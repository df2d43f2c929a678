// The hexagonal lens array in sensor pixels: x right, y down, the first pixel's centre at (0, 0).
#pragma once

#include <array>
#include <cmath>

#include "everywhere.h"

namespace lenslet {

constexpr int kLensTypes = 3;
constexpr double kPi = 3.14159265358979323846;
// Distance between rows of lenses, and from a lens centre to the corner of its cell, in pitches.
constexpr double kRowSpacing = 0.86602540378443865;
constexpr double kCellRadius = 0.57735026918962576;

struct Lens {
  double x;
  double y;
  int type;
};

struct LensGrid {
  double pitch = 0;
  // A lens of type 0.
  double originX = 0;
  double originY = 0;
  // Direction from the origin to a neighbour of type 1: radians, counter-clockwise as displayed.
  double rotation = 0;
  double border = 0;
  // The virtual depth at which each type is sharpest.
  std::array<float, kLensTypes> focus{};

  float usableRadius() const { return static_cast<float>(pitch / 2 - border); }
};

// Lens look-ups. Lens (i, j) lies i pitches along a row and j pitches at 60 degrees to it.
class Lattice {
 public:
  Lattice() = default;
  explicit Lattice(const LensGrid& grid)
      : x_(grid.originX),
        y_(grid.originY),
        pitch_(grid.pitch),
        inversePitch_(1 / grid.pitch),
        cos_(std::cos(grid.rotation)),
        sin_(-std::sin(grid.rotation)) {}

  LENSLET_EVERYWHERE Lens lens(int i, int j) const {
    const double along = (i + 0.5 * j) * pitch_, across = j * kRowSpacing * pitch_;
    return {x_ + along * cos_ - across * sin_, y_ + along * sin_ + across * cos_,
            ((i - j) % kLensTypes + kLensTypes) % kLensTypes};
  }

  // A sensor position in pitches along and across the rows.
  LENSLET_EVERYWHERE std::array<double, 2> toRows(double x, double y) const {
    const double dx = (x - x_) * inversePitch_, dy = (y - y_) * inversePitch_;
    return {dx * cos_ + dy * sin_, dy * cos_ - dx * sin_};
  }

  Lens nearest(double x, double y) const {
    const auto [along, across] = toRows(x, y);
    const int j = floorToInt(across * (1 / kRowSpacing));
    const int i0 = floorToInt(along - 0.5 * j + 0.5), i1 = floorToInt(along - 0.5 * j);
    const double a0 = along - i0 - 0.5 * j, c0 = across - j * kRowSpacing;
    const double a1 = along - i1 - 0.5 * (j + 1), c1 = c0 - kRowSpacing;
    const bool inUpperRow = a0 * a0 + c0 * c0 <= a1 * a1 + c1 * c1;
    return lens(inUpperRow ? i0 : i1, inUpperRow ? j : j + 1);
  }

  // The rows j that pass within `radius` pixels of a point, and then the lenses i of one that do.
  struct Span {
    int first;
    int last;
  };
  class Disc {
   public:
    LENSLET_EVERYWHERE Disc(const Lattice& lattice, double x, double y, double radius)
        : centre_(lattice.toRows(x, y)), radius_(radius * lattice.inversePitch_) {}
    LENSLET_EVERYWHERE Span rows() const {
      return {-floorToInt((radius_ - centre_[1]) * (1 / kRowSpacing)),
              floorToInt((centre_[1] + radius_) * (1 / kRowSpacing))};
    }
    LENSLET_EVERYWHERE Span lensesOfRow(int j) const {
      const double across = j * kRowSpacing - centre_[1];
      const double half = std::sqrt(std::abs(radius_ * radius_ - across * across));
      const double middle = centre_[0] - 0.5 * j;
      return {-floorToInt(half - middle), floorToInt(middle + half)};
    }

   private:
    std::array<double, 2> centre_;
    double radius_;
  };

 private:
  // std::floor is a library call on processors without SSE4.1.
  LENSLET_EVERYWHERE static int floorToInt(double value) {
    const int truncated = static_cast<int>(value);
    return truncated - (value < truncated);
  }

  double x_ = 0, y_ = 0, pitch_ = 1, inversePitch_ = 1, cos_ = 1, sin_ = 0;
};

// Calls visit(lens) for each lens whose centre is within `radius` of a point.
template <class Visit>
LENSLET_EVERYWHERE void forEachLens(const Lattice& lattice, double x, double y, double radius,
                                    Visit visit) {
  const Lattice::Disc disc(lattice, x, y, radius);
  const Lattice::Span rows = disc.rows();
  for (int j = rows.first; j <= rows.last; j++) {
    const Lattice::Span row = disc.lensesOfRow(j);
    for (int i = row.first; i <= row.last; i++) visit(lattice.lens(i, j));
  }
}

}  // namespace lenslet
