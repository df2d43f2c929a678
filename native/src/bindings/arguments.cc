#include "arguments.h"

#include <algorithm>
#include <cstring>
#include <map>
#include <sstream>

namespace lenslet {
namespace {

// Pixel indices are 32-bit in the kernels.
constexpr double kMostPixels = 1 << 28;

}  // namespace

double readNumber(Napi::Value value, const std::string& name, double low, double high) {
  const double number = value.IsNumber() ? value.As<Napi::Number>().DoubleValue() : std::nan("");
  if (number >= low && number <= high) return number;
  std::ostringstream message;
  message << name << " must be a number from " << low << " to " << high;
  throw Napi::RangeError::New(value.Env(), message.str());
}

double readField(Napi::Object object, const char* name, double low, double high) {
  return readNumber(object.Get(name), name, low, high);
}

Napi::Object readObject(Napi::Value value, const char* name) {
  if (value.IsObject()) return value.As<Napi::Object>();
  throw Napi::TypeError::New(value.Env(), std::string(name) + " must be an object");
}

FrameFormat readFormat(Napi::Value value) {
  static const std::map<std::string, Layout> layouts = {
      {"mono", Layout::kMono}, {"rgb", Layout::kRgb},   {"RGGB", Layout::kRggb},
      {"BGGR", Layout::kBggr}, {"GRBG", Layout::kGrbg}, {"GBRG", Layout::kGbrg}};
  const Napi::Object object = readObject(value, "format");
  const auto layout = layouts.find(object.Get("layout").ToString());
  if (layout == layouts.end()) throw Napi::RangeError::New(value.Env(), "layout is unknown");
  FrameFormat format;
  format.layout = layout->second;
  format.width = int(readField(object, "width", 64, 32768));
  format.height =
      int(readField(object, "height", 64, std::min(32768.0, kMostPixels / format.width)));
  format.bits = int(readField(object, "bits", 8, 16));
  return format;
}

LensGrid readGrid(Napi::Value value, const FrameFormat& format) {
  const Napi::Object object = readObject(value, "grid");
  LensGrid grid;
  grid.pitch = readField(object, "pitch", 8, std::min({format.width, format.height, 512}) / 2);
  grid.originX = readField(object, "originX", -1e6, 1e6);
  grid.originY = readField(object, "originY", -1e6, 1e6);
  grid.rotation = readField(object, "rotation", -100, 100);
  grid.border = readField(object, "border", 0, grid.pitch / 4);
  const Napi::Object focus = readObject(object.Get("focus"), "focus");
  for (uint32_t type = 0; type < kLensTypes; type++) {
    grid.focus[type] = float(readNumber(focus.Get(type), "focus", 0.5, 1000));
  }
  return grid;
}

const uint8_t* readArray(Napi::Value value, const char* name, napi_typedarray_type type,
                         size_t count) {
  napi_typedarray_type actualType;
  size_t length = 0;
  void* data = nullptr;
  if (!value.IsTypedArray() ||
      napi_get_typedarray_info(value.Env(), value, &actualType, &length, &data, nullptr, nullptr) !=
          napi_ok ||
      actualType != type || length != count) {
    const char* kind = type == napi_uint8_array ? " must be a Uint8Array of length "
                                                : " must be a Uint16Array of length ";
    throw Napi::TypeError::New(value.Env(), name + (kind + std::to_string(count)));
  }
  return static_cast<const uint8_t*>(data);
}

SampleCoding readCoding(Napi::Value value) {
  const Napi::Object object = readObject(value, "coding");
  const std::string name = object.Get("packing").ToString();
  const int bits = int(readField(object, "bits", 8, 16));
  if (name == "none") return {bits, Packing::kNone};
  if ((name != "gige" && name != "bit-stream") || (bits != 10 && bits != 12)) {
    throw Napi::RangeError::New(value.Env(), "packing is unknown");
  }
  return {bits, name == "gige" ? Packing::kGigE : Packing::kBitStream};
}

Bytes readBytes(Napi::Value value, const char* name) {
  const size_t size = value.IsTypedArray() ? value.As<Napi::TypedArray>().ElementLength() : 0;
  return {const_cast<uint8_t*>(readArray(value, name, napi_uint8_array, size)), size};
}

Napi::Object toObject(const Picture& picture, Napi::Value samples) {
  Napi::Object object = Napi::Object::New(samples.Env());
  object.Set("width", picture.width);
  object.Set("height", picture.height);
  object.Set("channels", picture.channels);
  object.Set("samples", samples);
  return object;
}

Napi::Object toObject(const ScalarMap& map, Napi::Value values) {
  Napi::Object object = Napi::Object::New(values.Env());
  object.Set("width", map.width);
  object.Set("height", map.height);
  object.Set("values", values);
  return object;
}

}  // namespace lenslet
