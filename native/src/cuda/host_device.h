// Runs kernels on the host, for tests. It is as unhelpful as a GPU may be, so that what would go
// wrong there does here: queued work runs only when it is waited for, blocks and threads run out of
// order, and new device and shared memory hold rubbish.
#pragma once

#include <atomic>
#include <cstdlib>
#include <cstring>
#include <deque>
#include <functional>
#include <memory>

namespace lenslet::cuda {

// LENSLET_HOST_DEVICE names a fault to have, and after how many launches: `memory`, `launch`, or
// `wrong` for pictures that are never rendered; as in `launch:200`.
inline bool hasFault(const char* kind, long launches) {
  const char* asked = std::getenv("LENSLET_HOST_DEVICE");
  const size_t length = std::strlen(kind);
  return asked && std::strncmp(asked, kind, length) == 0 &&
         launches >= (asked[length] == ':' ? std::atol(asked + length + 1) : 0);
}

// Over all devices.
struct HostCounts {
  std::atomic<long> launches{0}, allocations{0};
};
inline HostCounts hostCounts;

constexpr int kRubbish = 0xcd;

struct Block {
  int x, y;
  int threadCount;

  template <class Work>
  void threads(Work work) const {
    const bool backwards = (x + y) % 2;
    for (int i = 0; i < threadCount; i++) work(backwards ? threadCount - 1 - i : i);
  }
};

template <class Value>
void addAtomically(Value* to, Value amount) {
  *to += amount;
}

inline std::vector<DeviceInfo> listDevices() {
  return {{0, "the host's launcher", 7, 5, 1, 1000, 1u << 31}};
}

class Device {
 public:
  explicit Device(int) {}

  void enter() {}

  static void* allocate(Memory, size_t bytes) {
    void* address = hasFault("memory", hostCounts.launches) ? nullptr : std::malloc(bytes);
    if (!address) throw DeviceError(kOutOfMemory);
    hostCounts.allocations++;
    return std::memset(address, kRubbish, bytes);
  }

  static void release(Memory, void* address) { std::free(address); }

  void copy(Stream stream, void* to, const void* from, size_t bytes) {
    queue(stream, [=] { std::memcpy(to, from, bytes); });
  }

  void zero(void* address, size_t bytes) {
    queue(kCompute, [=] { std::memset(address, 0, bytes); });
  }

  template <class Kernel>
  void launch(int across, int down, const Kernel& kernel) {
    using Shared = typename Kernel::Shared;
    // A GPU's limits.
    static_assert(Kernel::kThreads <= 1024 && sizeof(Shared) <= 48 << 10 &&
                  sizeof(Kernel) <= 4 << 10);
    if (across < 1 || down < 1 || down > 65535) throw DeviceError("invalid configuration argument");
    const long before = hostCounts.launches++;
    if (hasFault("launch", before)) throw DeviceError("unspecified launch failure");
    if (hasFault("wrong", before) && Kernel::kThreads == 32) return;
    queue(kCompute, [=] {
      const auto shared = std::make_unique<Shared>();
      for (int y = down - 1; y >= 0; y--) {
        for (int x = across - 1; x >= 0; x--) {
          std::memset(static_cast<void*>(shared.get()), kRubbish, sizeof(Shared));
          kernel(Block{x, y, Kernel::kThreads}, *shared);
        }
      }
    });
  }

  void order(Stream earlier, Stream later) {
    queue(later, [this, earlier, given = done_[earlier] + queues_[earlier].size()] {
      runUpTo(earlier, given);
    });
  }

  void finish(Stream stream) { runUpTo(stream, done_[stream] + queues_[stream].size()); }

 private:
  void queue(Stream stream, std::function<void()> work) {
    queues_[stream].push_back(std::move(work));
  }

  void runUpTo(Stream stream, size_t count) {
    while (done_[stream] < count) {
      const std::function<void()> work = std::move(queues_[stream].front());
      queues_[stream].pop_front();
      done_[stream]++;
      work();
    }
  }

  std::deque<std::function<void()>> queues_[2];
  size_t done_[2] = {};
};

}  // namespace lenslet::cuda
