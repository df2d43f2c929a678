// Runs every stage on awkward sizes, grids and contents, for the sanitizers to watch.
#include <cmath>
#include <cstdio>
#include <random>

#include "../../native/src/cpu/cpu_backend.h"

using namespace lenslet;

int main() {
  std::mt19937 random(1);
  const auto between = [&](double low, double high) {
    return low + (high - low) * (random() % 10000) / 9999.0;
  };
  const CancelToken never{false};
  int finite = 0;
  constexpr int kCases = 48;
  for (int run = 0; run < kCases; run++) {
    const auto backend = makeCpuBackend(instructionSets()[run % instructionSets().size()], 3);
    Optics optics;
    FrameFormat& format = optics.format;
    format = {int(between(64, 330)), int(between(64, 200)), Layout(random() % 6), run % 3 ? 8 : 12};
    const double pitch = run % 5 ? between(8, std::min(format.width, format.height) / 2) : 8;
    optics.grid = {pitch,          between(-900, 900),   between(-900, 900),
                   between(-7, 7), run % 4 * pitch / 12, {2.5f, 3.3f, 100}};
    if (run % 2) optics.white.resize(format.pixels() * format.channels());
    for (uint16_t& sample : optics.white) sample = run % 7 ? uint16_t(random()) : 0;
    std::vector<uint8_t> frame(format.bytes());
    for (uint8_t& byte : frame) byte = run % 8 == 0 ? 0 : run % 8 == 1 ? 255 : uint8_t(random());

    Picture picture;
    ScalarMap depth, confidence, lensDepth;
    const float nearest[] = {1.5f, 2.01f, 24, 100};
    backend->configure(optics, never);
    backend->prepare(frame.data(), never);
    backend->processed(picture, never);
    for (const float focus : {1.0f, float(between(1, 9)), 100.0f})
      backend->refocus({focus, run % 2 ? 1 : float(between(0, 1))}, picture, never);
    backend->matchLenses(
        {run % 11 ? 1.5f : nearest[run % 4], nearest[run % 4], Quality(random() % 2)}, never);
    backend->fuseDepth(depth, confidence, never);
    backend->totalFocus(picture, never);
    backend->viewpoint({float(between(-1, 1)), float(between(-1, 1)), nearest[run / 4 % 4]},
                       picture, never);
    backend->lensDepth(lensDepth, never);
    backend->sharpness(never);
    bool all = true;
    for (const float value : depth.values) all = all && std::isfinite(value);
    finite += all;
  }
  std::printf("%d of %d cases have a depth everywhere\n", finite, kCases);
}
