#pragma once

#include <napi.h>

#include <memory>

#include "../pipeline/backend.h"

namespace lenslet {

// Gets the arguments of the class's constructor.
using BackendMaker = std::unique_ptr<Backend> (*)(const Napi::CallbackInfo&);

// A backend as a JavaScript class. Each stage is a promise; one runs at a time.
Napi::Function definePipeline(Napi::Env env, BackendMaker maker);

// From the arguments: format, grid, white image and white level.
std::shared_ptr<Optics> readOptics(const Napi::CallbackInfo& info);

}  // namespace lenslet
