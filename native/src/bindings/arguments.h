// Reads JavaScript values into the pipeline's types, and back. Every value is checked here: nothing
// that a caller passes may crash the process.
#pragma once

#include <napi.h>

#include <string>
#include <vector>

#include "../acquisition/packing.h"
#include "../pipeline/backend.h"
#include "../pipeline/new_memory.h"

namespace lenslet {

// `name` is for the error, a RangeError or TypeError.
double readNumber(Napi::Value value, const std::string& name, double low, double high);
double readField(Napi::Object object, const char* name, double low, double high);
Napi::Object readObject(Napi::Value value, const char* name);
FrameFormat readFormat(Napi::Value value);
LensGrid readGrid(Napi::Value value, const FrameFormat& format);

// The bytes of a typed array that holds exactly `count` elements of `type`. Valid until JavaScript
// runs again.
const uint8_t* readArray(Napi::Value value, const char* name, napi_typedarray_type type,
                         size_t count);

SampleCoding readCoding(Napi::Value value);

struct Bytes {
  uint8_t* data;
  size_t size;
};
// Of a Uint8Array of any length.
Bytes readBytes(Napi::Value value, const char* name);

// Copies, since Electron allows no array over native memory.
template <class Values>
Napi::Value toArray(Napi::Env env, const Values& values) {
  using Element = std::decay_t<decltype(values[0])>;
  auto array = Napi::TypedArrayOf<Element>::New(env, values.size());
  copyToNewMemory(array.Data(), values.data(), values.size() * sizeof(Element));
  return array;
}

// Its shape, around an array that holds its values.
Napi::Object toObject(const Picture& picture, Napi::Value samples);
Napi::Object toObject(const ScalarMap& map, Napi::Value values);

}  // namespace lenslet
