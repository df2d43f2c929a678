// The CPU backend: runs the kernels in order and owns their memory from frame to frame.
// Compiled once for each instruction set, which LENSLET_ISA names.
#pragma once

#include "kernels/viewpoint.h"

namespace lenslet::LENSLET_ISA {

class KernelBackend final : public Backend {
 public:
  explicit KernelBackend(int threads) : pool_(threads) {}

  void configure(const Optics& optics, const CancelToken&) override {
    optics_ = {optics.format, optics.grid, {}};
    field_ = makeFlatField(optics);
    lenses_ = LensTable(optics.grid, optics.format);
  }

  void prepare(const uint8_t* frame, const CancelToken& cancel) override {
    if (optics_.format.bits > 8) {
      const auto* samples = reinterpret_cast<const uint16_t*>(frame);
      prepareFrame({pool_, cancel}, optics_, field_, samples, frame_);
    } else {
      prepareFrame({pool_, cancel}, optics_, field_, frame, frame_);
    }
  }

  void processed(Picture& out, const CancelToken& cancel) override {
    renderProcessed({pool_, cancel}, optics_.format, frame_, out);
  }

  void refocus(const Focus& focus, Picture& out, const CancelToken& cancel) override {
    renderRefocus({pool_, cancel}, optics_.grid, frame_, focus, coarseRefocus_, out);
  }

  void matchLenses(const DepthSettings& settings, const CancelToken& cancel) override {
    settings_ = settings;
    plan_ = makeSweepPlan(lenses_, frame_.litRadius, settings);
    sweep({pool_, cancel}, frame_, lenses_, plan_, matches_);
  }

  void fuseDepth(ScalarMap& depth, ScalarMap& confidence, const CancelToken& cancel) override {
    const Parallel parallel{pool_, cancel};
    hasSeen_ = false;
    project(parallel, frame_, lenses_, plan_, matches_, volume_);
    choosePlanes(parallel, plan_, volume_, pathTotals_, cells_);
    refineDepth(parallel, optics_.grid, frame_, settings_, cells_);
    fillUnsupported(parallel, cells_);
    upsampleDepth(parallel, frame_, cells_, surface_, depth, confidence);
  }

  void totalFocus(Picture& out, const CancelToken& cancel) override {
    const Parallel parallel{pool_, cancel};
    // In pitches. More lenses mean less noise, but no more detail.
    const float aperture = settings_.quality == Quality::kBest ? 2.1f : 1.6f;
    const LensChoice choice(optics_.grid, frame_.litRadius, aperture);
    renderTotalFocus(parallel, {frame_, choice, surface_, seen(parallel)}, out);
  }

  void viewpoint(const Viewpoint& from, Picture& out, const CancelToken& cancel) override {
    const Parallel parallel{pool_, cancel};
    const LensChoice choice(optics_.grid, frame_.litRadius, std::numeric_limits<float>::infinity());
    renderViewpoint(parallel, {frame_, choice, surface_, seen(parallel)}, cells_,
                    float(optics_.grid.pitch), from, out);
  }

  void lensDepth(ScalarMap& out, const CancelToken& cancel) override {
    castDepth({pool_, cancel}, 1, std::numeric_limits<float>::quiet_NaN(), out);
    for (float& value : out.values) value = 1 / value;
  }

  std::vector<SharpnessBin> sharpness(const CancelToken& cancel) override {
    return measureSharpness({pool_, cancel}, optics_.grid, frame_, plan_, cells_);
  }

 private:
  void castDepth(const Parallel& parallel, int step, float betweenLenses, ScalarMap& out) {
    shapeMap(out, frame_.width / step, frame_.height / step);
    std::fill(out.values.begin(), out.values.end(), betweenLenses);
    const float radius =
        std::min(optics_.grid.usableRadius(), float(optics_.grid.pitch) / 2 - 0.01f);
    castAllLenses(parallel, {optics_.grid, lenses_, plan_, matches_, cells_, surface_}, step,
                  radius, out);
  }

  const ScalarMap& seen(const Parallel& parallel) {
    // Between the lenses nothing hides anything: 1 is further than any surface.
    if (!hasSeen_) castDepth(parallel, 2, 1.0f, seen_);
    hasSeen_ = true;
    return seen_;
  }

  ThreadPool pool_;
  Optics optics_;
  FlatField field_;
  LensTable lenses_;
  PreparedFrame frame_;
  Picture coarseRefocus_;
  DepthSettings settings_;
  SweepPlan plan_;
  RayMatches matches_;
  CostVolume volume_;
  std::array<std::vector<int16_t>, 2> pathTotals_;
  CellDepth cells_;
  Surface surface_;
  ScalarMap seen_;
  bool hasSeen_ = false;
};

std::unique_ptr<Backend> makeBackend(int threads) {
  return std::make_unique<KernelBackend>(threads);
}

}  // namespace lenslet::LENSLET_ISA
