// A camera's GenICam features.
#pragma once

#include <arv.h>

#include <optional>
#include <string>
#include <vector>

namespace lenslet {

struct Feature {
  std::string name, label, description, type, unit;
  // The names of the categories above it.
  std::vector<std::string> path;
  bool writable = false;
  std::optional<std::string> value;
  std::optional<double> min, max;
  std::vector<std::string> choices;
};

// These block, and throw std::runtime_error.
std::vector<Feature> readFeatures(ArvDevice* device);
// A command is executed, whatever the value.
void writeFeature(ArvDevice* device, const std::string& name, const std::string& value);

}  // namespace lenslet
