// Work on the bytes of frames: unpacking, checksums, alignment.
#include <cstring>
#include <memory>

#include "../acquisition/crc32.h"
#include "arguments.h"
#include "bindings.h"
#include "job.h"

namespace lenslet {
namespace {

// unpack(bytes, coding, rows, samplesPerRow, rowBytes). With one row, bits run on to the end.
Napi::Value unpackRows(const Napi::CallbackInfo& info) {
  const SampleCoding coding = readCoding(info[1]);
  const auto rows = size_t(readNumber(info[2], "rows", 1, 32768));
  const auto count = size_t(readNumber(info[3], "samplesPerRow", 1, double((1 << 30) / rows)));
  const auto rowBytes =
      size_t(readNumber(info[4], "rowBytes", double(coding.bytesFor(count)), 4e9));
  const Bytes bytes = readBytes(info[0], "bytes");
  if (bytes.size < (rows - 1) * rowBytes + coding.bytesFor(count)) {
    throw Napi::RangeError::New(info.Env(), "bytes is too short for its format");
  }
  auto samples = Napi::Uint16Array::New(info.Env(), rows * count);
  preferHugePages(samples.Data(), samples.ByteLength());
  for (size_t row = 0; row < rows; row++) {
    unpack(bytes.data + row * rowBytes, coding, count, samples.Data() + row * count);
  }
  return samples;
}

// The caller must leave the bytes alone, and not transfer them, until the promise settles.
Napi::Value checksum(const Napi::CallbackInfo& info) {
  const Bytes bytes = readBytes(info[0], "bytes");
  const auto held =
      std::make_shared<Napi::ObjectReference>(Napi::Persistent(info[0].As<Napi::Object>()));
  const auto crc = std::make_shared<uint32_t>();
  return Job::start(
      info.Env(), [bytes, crc] { *crc = crc32(bytes.data, bytes.size); },
      [held, crc](Napi::Env env) { return Napi::Number::New(env, *crc); });
}

void copy(const Napi::CallbackInfo& info) {
  const Bytes from = readBytes(info[0], "from"), to = readBytes(info[1], "to");
  if (from.size > to.size) throw Napi::RangeError::New(info.Env(), "to is too short");
  if (from.size > 0) std::memmove(to.data, from.data, from.size);
}

// How far into the bytes the first page begins. They are a new record's, so it asks for huge pages.
Napi::Value pageOffset(const Napi::CallbackInfo& info) {
  const Bytes bytes = readBytes(info[0], "bytes");
  preferHugePages(bytes.data, bytes.size);
  return Napi::Number::New(info.Env(),
                           double((0 - reinterpret_cast<uintptr_t>(bytes.data)) % 4096));
}

}  // namespace

void exportBytes(Napi::Env env, Napi::Object exports) {
  exports.Set("unpack", Napi::Function::New(env, unpackRows));
  exports.Set("copy", Napi::Function::New(env, copy));
  exports.Set("checksum", Napi::Function::New(env, checksum));
  exports.Set("pageOffset", Napi::Function::New(env, pageOffset));
}

}  // namespace lenslet
