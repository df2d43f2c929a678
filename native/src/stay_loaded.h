#pragma once

namespace lenslet {

// Node unloads an addon when the thread that loaded it ends. Neither GLib nor the CUDA runtime
// survives that, so their addons call this.
void stayLoaded();

}  // namespace lenslet
