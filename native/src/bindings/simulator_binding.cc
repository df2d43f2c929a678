#include <memory>

#include "../simulator/simulator.h"
#include "arguments.h"
#include "bindings.h"
#include "job.h"

namespace lenslet {
namespace {

Layer readLayer(Napi::Object object) {
  Layer layer;
  layer.left = float(readField(object, "left", -1e5, 1e5));
  layer.top = float(readField(object, "top", -1e5, 1e5));
  layer.width = float(readField(object, "width", 1, 1e5));
  layer.height = float(readField(object, "height", 1, 1e5));
  layer.depth = float(readField(object, "depth", 1, 100));
  layer.slopeX = float(readField(object, "slopeX", -1, 1));
  layer.slopeY = float(readField(object, "slopeY", -1, 1));
  layer.dome = float(readField(object, "dome", -100, 100));
  layer.textureWidth = int(readField(object, "textureWidth", 2, 8192));
  layer.textureHeight = int(readField(object, "textureHeight", 2, 8192));
  const size_t bytes = size_t{4} * layer.textureWidth * layer.textureHeight;
  const uint8_t* texture = readArray(object.Get("texture"), "texture", napi_uint8_array, bytes);
  layer.texture.assign(texture, texture + bytes);
  return layer;
}

// The arguments that both functions start with: camera, layers, threads.
struct Shot {
  explicit Shot(const Napi::CallbackInfo& info)
      : pool(int(readNumber(info[2], "threads", 1, 1024))) {
    const Napi::Object object = readObject(info[0], "camera");
    camera.format = readFormat(object.Get("format"));
    camera.grid = readGrid(object.Get("grid"), camera.format);
    camera.raysPerPixel = int(readField(object, "raysPerPixel", 1, 1024));
    if (!info[1].IsArray()) throw Napi::TypeError::New(info.Env(), "layers must be an array");
    const Napi::Array list = info[1].As<Napi::Array>();
    for (uint32_t i = 0; i < list.Length(); i++) {
      layers.push_back(readLayer(readObject(list.Get(i), "layer")));
    }
  }

  Parallel parallel() { return {pool, never}; }

  ThreadPool pool;
  const CancelToken never{false};
  SimulatedCamera camera;
  std::vector<Layer> layers;
  std::vector<uint16_t> samples;
  Truth truth;
};

Napi::Value simulateFrame(const Napi::CallbackInfo& info) {
  const auto shot = std::make_shared<Shot>(info);
  const Napi::Object object = readObject(info[3], "exposure");
  const Exposure exposure{float(readField(object, "level", 0, 1000)),
                          float(readField(object, "noise", 0, 1)),
                          uint32_t(readField(object, "seed", 0, 4294967295.0))};
  return Job::start(
      info.Env(),
      [shot, exposure] {
        const std::vector<float> light = traceSensor(shot->parallel(), shot->camera, shot->layers);
        shot->samples = expose(shot->parallel(), shot->camera.format, light, exposure);
      },
      [shot](Napi::Env env) { return toArray(env, shot->samples); });
}

Napi::Value simulateTruth(const Napi::CallbackInfo& info) {
  const auto shot = std::make_shared<Shot>(info);
  return Job::start(
      info.Env(),
      [shot] { shot->truth = traceTruth(shot->parallel(), shot->camera, shot->layers); },
      [shot](Napi::Env env) {
        Napi::Object truth = Napi::Object::New(env);
        truth.Set("picture", toObject(env, shot->truth.picture));
        truth.Set("depth", toObject(env, shot->truth.depth));
        truth.Set("lensDepth", toObject(env, shot->truth.lensDepth));
        return truth;
      });
}

}  // namespace

void exportSimulator(Napi::Env env, Napi::Object exports) {
  exports.Set("simulateFrame", Napi::Function::New(env, simulateFrame));
  exports.Set("simulateTruth", Napi::Function::New(env, simulateTruth));
}

}  // namespace lenslet
