#include "scene.h"

#include <algorithm>
#include <cmath>

namespace lenslet {
namespace {

float intersect(const Layer& layer, const SceneRay& ray) {
  const float x = ray.x - layer.left - layer.width / 2, y = ray.y - layer.top - layer.height / 2;
  const float start = layer.depth + layer.slopeX * x + layer.slopeY * y;
  const float perDepth = 1 / (1 - layer.slopeX * ray.dx - layer.slopeY * ray.dy);
  float depth = start * perDepth;
  if (layer.dome == 0) return depth;
  // Converges wherever the dome is flat enough to be seen by the ray.
  for (int i = 0; i < 6; i++) {
    const float u = 2 * (x + depth * ray.dx) / layer.width;
    const float w = 2 * (y + depth * ray.dy) / layer.height;
    depth = (start - layer.dome * std::min(u * u + w * w, 1.0f)) * perDepth;
  }
  return depth;
}

bool shade(const Layer& layer, float x, float y, Colour& colour) {
  const float u = (x - layer.left) / layer.width, w = (y - layer.top) / layer.height;
  if (!(u >= 0 && u < 1 && w >= 0 && w < 1)) return false;
  const float column = std::clamp(u * layer.textureWidth - 0.5f, 0.0f, layer.textureWidth - 1.001f);
  const float row = std::clamp(w * layer.textureHeight - 0.5f, 0.0f, layer.textureHeight - 1.001f);
  const float right = column - int(column), down = row - int(row);
  const uint8_t* above = &layer.texture[4 * (size_t(row) * layer.textureWidth + size_t(column))];
  const uint8_t* below = above + 4 * layer.textureWidth;
  const auto channel = [&](int c) {
    const float upper = above[c] + (above[c + 4] - above[c]) * right;
    const float lower = below[c] + (below[c + 4] - below[c]) * right;
    return (upper + (lower - upper) * down) * (1.0f / 255);
  };
  if (channel(3) <= 0.5f) return false;
  colour = {channel(0), channel(1), channel(2)};
  return true;
}

}  // namespace

LayerStack::LayerStack(const std::vector<Layer>& layers) {
  for (const Layer& layer : layers) {
    const float tilt = std::abs(layer.slopeX) * layer.width + std::abs(layer.slopeY) * layer.height;
    all_.push_back({&layer, layer.depth + tilt / 2 + std::max(-layer.dome, 0.0f)});
  }
  std::stable_sort(all_.begin(), all_.end(),
                   [](const Entry& a, const Entry& b) { return a.nearestDepth > b.nearestDepth; });
  nearby_ = all_;
}

void LayerStack::narrowTo(float x, float y, float spread) {
  nearby_.clear();
  for (const Entry& entry : all_) {
    const Layer& layer = *entry.layer;
    const float reach = spread * entry.nearestDepth;
    if (x + reach >= layer.left && x - reach <= layer.left + layer.width &&
        y + reach >= layer.top && y - reach <= layer.top + layer.height) {
      nearby_.push_back(entry);
    }
  }
}

Hit LayerStack::trace(const SceneRay& ray) const {
  Hit hit;
  for (const Entry& entry : nearby_) {
    if (entry.nearestDepth <= hit.depth) break;
    const float depth = intersect(*entry.layer, ray);
    if (depth > hit.depth &&
        shade(*entry.layer, ray.x + depth * ray.dx, ray.y + depth * ray.dy, hit.colour)) {
      hit.depth = depth;
    }
  }
  return hit;
}

}  // namespace lenslet
