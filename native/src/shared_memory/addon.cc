// An addon of its own, so that the window's preload loads nothing but this.
#include <napi.h>

#include <algorithm>
#include <cstring>

#include "../thread_pool.h"
#include "segment.h"

namespace lenslet {
namespace {

// One core does not use up the memory's bandwidth, so a large view is copied by two.
void copy(ThreadPool& pool, uint8_t* to, const uint8_t* from, size_t bytes) {
  constexpr size_t kPiece = 1 << 20;
  const CancelToken never{false};
  pool.run(int((bytes + kPiece - 1) / kPiece), never, [&](int piece, int) {
    std::memcpy(to + piece * kPiece, from + piece * kPiece,
                std::min(kPiece, bytes - piece * kPiece));
  });
}

// new Segment(size) makes one; new Segment(size, processId, key) maps one read-only.
class SegmentBinding : public Napi::ObjectWrap<SegmentBinding> {
 public:
  static Napi::Function define(Napi::Env env) {
    return DefineClass(env, "Segment",
                       {InstanceMethod("key", &SegmentBinding::key),
                        InstanceMethod("write", &SegmentBinding::write),
                        InstanceMethod("read", &SegmentBinding::read),
                        InstanceMethod("close", &SegmentBinding::close)});
  }

  explicit SegmentBinding(const Napi::CallbackInfo& info)
      : ObjectWrap(info), writable_(info.Length() == 1) {
    const int64_t size = info[0].As<Napi::Number>().Int64Value();
    if (size <= 0) throw Napi::RangeError::New(info.Env(), "size must be positive");
    segment_ = writable_
                   ? Segment::create(size_t(size))
                   : Segment::openReadOnly(info[1].As<Napi::Number>().Int32Value(),
                                           info[2].As<Napi::Number>().Int32Value(), size_t(size));
  }

 private:
  Segment& segment(Napi::Env env) {
    if (!segment_) throw Napi::Error::New(env, "the shared memory is closed");
    return *segment_;
  }

  // The segment's bytes that a call's (array, offset) covers.
  uint8_t* window(const Napi::CallbackInfo& info, const Napi::Uint8Array& array) {
    const Segment& memory = segment(info.Env());
    const int64_t offset = info[1].As<Napi::Number>().Int64Value();
    if (offset < 0 || size_t(offset) > memory.size() ||
        array.ByteLength() > memory.size() - size_t(offset)) {
      throw Napi::RangeError::New(info.Env(), "the range lies outside the shared memory");
    }
    return memory.data() + offset;
  }

  Napi::Value key(const Napi::CallbackInfo& info) {
    return Napi::Number::New(info.Env(), segment(info.Env()).key());
  }

  void write(const Napi::CallbackInfo& info) {
    if (!writable_) throw Napi::Error::New(info.Env(), "the shared memory is read-only");
    const auto from = info[0].As<Napi::Uint8Array>();
    uint8_t* to = window(info, from);
    copy(pool_, to, from.Data(), from.ByteLength());
  }

  void read(const Napi::CallbackInfo& info) {
    auto to = info[0].As<Napi::Uint8Array>();
    const uint8_t* from = window(info, to);
    copy(pool_, to.Data(), from, to.ByteLength());
  }

  void close(const Napi::CallbackInfo&) { segment_.reset(); }

  const bool writable_;
  ThreadPool pool_{2};
  std::unique_ptr<Segment> segment_;
};

}  // namespace
}  // namespace lenslet

static Napi::Object initialise(Napi::Env env, Napi::Object exports) {
  exports.Set("Segment", lenslet::SegmentBinding::define(env));
  return exports;
}

NODE_API_MODULE(shared_memory, initialise)
