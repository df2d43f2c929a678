#include "lens_table.h"

#include <algorithm>
#include <cmath>

namespace lenslet {

LensTable::LensTable(const LensGrid& grid, const FrameFormat& format) {
  // Of the three directions that rows could take, the one nearest an axis wastes the fewest slots.
  LensGrid turned = grid;
  for (int turn = 1; turn < 3; turn++) {
    const double rotation = grid.rotation + turn * kPi / 3;
    if (std::abs(std::sin(2 * rotation)) < std::abs(std::sin(2 * turned.rotation))) {
      turned.rotation = rotation;
    }
  }
  const Lattice lattice(turned);

  double minAlong = 1e9, maxAlong = -1e9, minAcross = 1e9, maxAcross = -1e9;
  for (const int cornerX : {0, format.width}) {
    for (const int cornerY : {0, format.height}) {
      const auto [along, across] = lattice.toRows(cornerX, cornerY);
      minAlong = std::min(minAlong, along);
      maxAlong = std::max(maxAlong, along);
      minAcross = std::min(minAcross, across / kRowSpacing);
      maxAcross = std::max(maxAcross, across / kRowSpacing);
    }
  }
  const int firstRow = 2 * static_cast<int>(std::floor(minAcross / 2));
  const int firstColumn = static_cast<int>(std::floor(minAlong));
  rows = static_cast<int>(std::ceil(maxAcross)) - firstRow + 1;
  groupsPerRow = (static_cast<int>(std::ceil(maxAlong)) - firstColumn) / kGroupSize + 1;
  stride = groupsPerRow * kGroupSize + 2 * kMargin;

  const Lens origin = lattice.lens(0, 0), next = lattice.lens(1, 0), below = lattice.lens(-1, 2);
  alongX = static_cast<float>(next.x - origin.x);
  alongY = static_cast<float>(next.y - origin.y);
  acrossX = static_cast<float>(below.x - origin.x) / 2;
  acrossY = static_cast<float>(below.y - origin.y) / 2;

  const double inset = grid.usableRadius() - 1;
  for (int row = 0; row < rows; row++) {
    for (int column = -kMargin; column < stride - kMargin; column++) {
      const Lens lens = lattice.lens(firstColumn + column - firstRow / 2 - row / 2, firstRow + row);
      x.push_back(static_cast<float>(lens.x));
      y.push_back(static_cast<float>(lens.y));
      const bool inside = lens.x >= inset && lens.x <= format.width - 1 - inset &&
                          lens.y >= inset && lens.y <= format.height - 1 - inset;
      whole.push_back(inside ? -1 : 0);
    }
  }
}

}  // namespace lenslet
