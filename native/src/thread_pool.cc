#include "thread_pool.h"

#include <utility>

#if defined(_WIN32)
#include <windows.h>
#elif defined(__APPLE__)
#include <pthread/qos.h>
#else
#include <sys/resource.h>
#endif

namespace lenslet {

void lowerThreadPriority() {
#if defined(_WIN32)
  SetThreadPriority(GetCurrentThread(), THREAD_PRIORITY_LOWEST);
#elif defined(__APPLE__)
  pthread_set_qos_class_self_np(QOS_CLASS_UTILITY, 0);
#else
  // On Linux this concerns the calling thread alone.
  setpriority(PRIO_PROCESS, 0, 10);
#endif
}

ThreadPool::ThreadPool(int threads) {
  try {
    for (int thread = 1; thread < threads; thread++) {
      workers_.emplace_back([this, thread] { serve(thread); });
    }
  } catch (...) {
    stop();
    throw;
  }
}

ThreadPool::~ThreadPool() { stop(); }

void ThreadPool::stop() {
  {
    const std::lock_guard lock(mutex_);
    stopping_ = true;
  }
  started_.notify_all();
  for (std::thread& worker : workers_) worker.join();
}

void ThreadPool::run(int count, const CancelToken& cancel,
                     const std::function<void(int, int)>& task) {
  {
    const std::lock_guard lock(mutex_);
    task_ = &task;
    cancel_ = &cancel;
    count_ = count;
    next_ = 0;
    generation_++;
  }
  started_.notify_all();
  drain(0);

  std::unique_lock lock(mutex_);
  // A worker that has not woken yet finds no task, so nobody waits for it.
  finished_.wait(lock, [this] { return busy_ == 0; });
  task_ = nullptr;
  if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
  if (cancel) throw Cancelled();
}

void ThreadPool::serve(int thread) {
  unsigned seen = 0;
  std::unique_lock lock(mutex_);
  for (;;) {
    started_.wait(lock, [&] { return stopping_ || (task_ && generation_ != seen); });
    if (stopping_) return;
    seen = generation_;
    busy_++;
    lock.unlock();
    drain(thread);
    lock.lock();
    if (--busy_ == 0) finished_.notify_one();
  }
}

void ThreadPool::drain(int thread) {
  try {
    for (int index = next_++; index < count_ && !*cancel_; index = next_++) (*task_)(index, thread);
  } catch (...) {
    const std::lock_guard lock(mutex_);
    if (!failure_) failure_ = std::current_exception();
    next_ = count_;
  }
}

}  // namespace lenslet
