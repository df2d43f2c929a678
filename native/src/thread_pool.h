#pragma once

#include <atomic>
#include <condition_variable>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

#include "cancellation.h"

namespace lenslet {

// For work that must never hold up a camera or a recording. It cannot be undone.
void lowerThreadPriority();

class ThreadPool {
 public:
  // `threads` includes the caller of run().
  explicit ThreadPool(int threads);
  ~ThreadPool();

  int size() const { return static_cast<int>(workers_.size()) + 1; }

  // Calls task(index, thread) for each index below `count` and blocks until all are done.
  // Rethrows the first exception of a task. One caller at a time.
  void run(int count, const CancelToken& cancel, const std::function<void(int, int)>& task);

 private:
  void serve(int thread);
  void drain(int thread);
  void stop();

  std::vector<std::thread> workers_;
  std::mutex mutex_;
  std::condition_variable started_, finished_;
  const std::function<void(int, int)>* task_ = nullptr;
  const CancelToken* cancel_ = nullptr;
  std::atomic<int> next_{0};
  int count_ = 0;
  int busy_ = 0;
  unsigned generation_ = 0;
  bool stopping_ = false;
  std::exception_ptr failure_;
};

// A pool together with the token of the job that is using it.
struct Parallel {
  ThreadPool& pool;
  const CancelToken& cancel;

  void each(int count, const std::function<void(int index, int thread)>& task) const {
    pool.run(count, cancel, task);
  }

  // Cuts `count` rows into bands of `size`.
  void bands(int count, int size,
             const std::function<void(int begin, int end, int thread)>& task) const {
    each((count + size - 1) / size, [&](int band, int thread) {
      task(band * size, band * size + size < count ? band * size + size : count, thread);
    });
  }
};

}  // namespace lenslet
