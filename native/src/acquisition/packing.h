// How cameras lay samples into bytes.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

namespace lenslet {

enum class Packing {
  // One byte, or two with the low one first.
  kNone,
  // GigE Vision's "Packed": two samples in three bytes, whose middle one has the low bits of both.
  kGigE,
  // GenICam's "p": a stream of bits, lowest first.
  kBitStream,
};

struct SampleCoding {
  int bits = 8;
  Packing packing = Packing::kNone;

  size_t bytesFor(size_t samples) const {
    if (packing == Packing::kNone) return samples * (bits > 8 ? 2 : 1);
    return (samples * (packing == Packing::kGigE ? 12 : bits) + 7) / 8;
  }
};

// Each touches exactly `coding.bytesFor(count)` bytes.
void unpack(const uint8_t* bytes, SampleCoding coding, size_t count, uint16_t* samples);
void pack(const uint16_t* samples, SampleCoding coding, size_t count, uint8_t* bytes);

// Copies rows that each end in `padding` spare bytes. False if they do not fill `to` exactly.
inline bool copyWithoutPadding(const uint8_t* from, size_t fromBytes, size_t rows, size_t padding,
                               uint8_t* to, size_t toBytes) {
  if (padding == 0) rows = 1;
  const size_t rowBytes = toBytes / rows;
  if (toBytes % rows != 0 || fromBytes < toBytes + (rows - 1) * padding) return false;
  for (size_t row = 0; row < rows; row++)
    std::copy_n(from + row * (rowBytes + padding), rowBytes, to + row * rowBytes);
  return true;
}

}  // namespace lenslet
