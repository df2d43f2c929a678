// Results that a job writes straight into JavaScript's memory: Electron allows no array over ours,
// and a copy would keep every thread but one waiting.
#pragma once

#include <type_traits>

#include "arguments.h"

namespace lenslet {

// Script cannot reach the array before object() is called, so a job may write to it until then.
// Made and destroyed on the JavaScript thread.
template <class Value>
class Output {
 public:
  Output(Napi::Env env, const FrameFormat& format, int step) {
    const size_t count = size_t(format.width / step) * (format.height / step) * channels(format);
    // Unlike an ArrayBuffer, a Buffer is not cleared first. The job writes every value.
    const auto bytes = Napi::Buffer<Element>::New(env, count);
    auto array =
        Napi::TypedArrayOf<Element>::New(env, count, bytes.ArrayBuffer(), bytes.ByteOffset());
    preferHugePages(array.Data(), count * sizeof(Element));
    array_ = Napi::Persistent(array);
    if constexpr (kIsPicture)
      value.samples.borrow(array.Data(), count);
    else
      value.values.borrow(array.Data(), count);
  }

  Napi::Value array() const { return array_.Value(); }
  Napi::Object object() const { return toObject(value, array()); }

  Value value;

 private:
  static constexpr bool kIsPicture = std::is_same_v<Value, Picture>;
  using Element = std::conditional_t<kIsPicture, uint16_t, float>;

  static int channels(const FrameFormat& format) { return kIsPicture ? format.colours() : 1; }

  Napi::Reference<Napi::TypedArrayOf<Element>> array_;
};

}  // namespace lenslet
