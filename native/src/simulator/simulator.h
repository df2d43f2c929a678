// A focused plenoptic camera, ray-traced: occlusion, each lens type's defocus, vignetting and
// noise.
#pragma once

#include "../pipeline/backend.h"
#include "../thread_pool.h"
#include "scene.h"

namespace lenslet {

struct SimulatedCamera {
  FrameFormat format;
  LensGrid grid;
  // Rays through each pixel, spread over its area and over the aperture of its lens.
  int raysPerPixel = 0;
};

struct Exposure {
  // The share of full scale that white gives at a lens centre.
  float level = 0;
  // Photon noise at full scale, as a share of it. Read noise is a fifth of that.
  float noise = 0;
  uint32_t seed = 0;
};

// The light on each sample of the sensor, from 0 to 1. With no layers the scene is white.
std::vector<float> traceSensor(const Parallel& parallel, const SimulatedCamera& camera,
                               const std::vector<Layer>& layers);

std::vector<uint16_t> expose(const Parallel& parallel, const FrameFormat& format,
                             const std::vector<float>& light, const Exposure& exposure);

// What a perfect pipeline would give.
struct Truth {
  Picture picture;
  ScalarMap depth;
  ScalarMap lensDepth;
};

Truth traceTruth(const Parallel& parallel, const SimulatedCamera& camera,
                 const std::vector<Layer>& layers);

}  // namespace lenslet
