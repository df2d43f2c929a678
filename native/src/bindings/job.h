#pragma once

#include <napi.h>

#include <functional>
#include <new>
#include <utility>

#include "../cancellation.h"

namespace lenslet {

// Work on a thread of libuv's pool, as a promise. It rejects with an Error whose message is
// "cancelled" or "out of memory" in those cases.
class Job : public Napi::AsyncWorker {
 public:
  using Work = std::function<void()>;
  // Runs on the JavaScript thread, after work that succeeded.
  using Result = std::function<Napi::Value(Napi::Env)>;

  // `settled` runs on the JavaScript thread, before the result and whatever the outcome.
  static Napi::Promise start(Napi::Env env, Work work, Result result, Work settled = [] {}) {
    // An AsyncWorker deletes itself when it is done.
    Job* job = new Job(env, std::move(work), std::move(result), std::move(settled));
    job->Queue();
    return job->deferred_.Promise();
  }

 private:
  Job(Napi::Env env, Work work, Result result, Work settled)
      : AsyncWorker(env, "lenslet"),
        deferred_(env),
        work_(std::move(work)),
        result_(std::move(result)),
        settled_(std::move(settled)) {}

  void Execute() override {
    try {
      work_();
    } catch (const std::bad_alloc&) {
      SetError("out of memory");
    }
  }

  void OnOK() override {
    settled_();
    try {
      deferred_.Resolve(result_(Env()));
    } catch (const Napi::Error& error) {
      deferred_.Reject(error.Value());
    }
  }

  void OnError(const Napi::Error& error) override {
    settled_();
    deferred_.Reject(error.Value());
  }

  Napi::Promise::Deferred deferred_;
  Work work_;
  Result result_;
  Work settled_;
};

}  // namespace lenslet
