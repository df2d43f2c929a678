// A ring's sink as a JavaScript value, which a driver in any addon can take.
#pragma once

#include <napi.h>

#include <memory>

#include "../acquisition/frame_sink.h"

namespace lenslet {

using SharedSink = std::shared_ptr<FrameSink>;
constexpr napi_type_tag kSinkTag = {0x6c656e736c657401, 0x9d3f51c2a87b40e6};

inline Napi::Value wrapSink(Napi::Env env, SharedSink sink) {
  const auto handle = Napi::External<SharedSink>::New(
      env, new SharedSink(std::move(sink)), [](Napi::Env, SharedSink* held) { delete held; });
  // On an object around it, since Node 18 cannot tag an external.
  Napi::Object object = Napi::Object::New(env);
  object.Set("handle", handle);
  object.TypeTag(&kSinkTag);
  object.Freeze();
  return object;
}

inline SharedSink readSink(Napi::Value value) {
  if (!value.IsObject() || !value.As<Napi::Object>().CheckTypeTag(&kSinkTag)) {
    throw Napi::TypeError::New(value.Env(), "sink must come from a ring");
  }
  return *value.As<Napi::Object>().Get("handle").As<Napi::External<SharedSink>>().Data();
}

}  // namespace lenslet
