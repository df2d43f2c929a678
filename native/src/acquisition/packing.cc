#include "packing.h"

#include <algorithm>
#include <cstring>

namespace lenslet {

void unpack(const uint8_t* bytes, SampleCoding coding, size_t count, uint16_t* samples) {
  const int bits = coding.bits, lowBits = bits - 8;
  if (coding.packing == Packing::kGigE) {
    for (size_t i = 0; i < count; i++) {
      const uint8_t* three = bytes + i / 2 * 3;
      samples[i] =
          uint16_t(three[i % 2 * 2] << lowBits | (three[1] >> i % 2 * 4 & ((1 << lowBits) - 1)));
    }
  } else if (coding.packing == Packing::kBitStream) {
    // At 10 and 12 bits, a sample always lies in exactly two bytes.
    for (size_t i = 0, bit = 0; i < count; i++, bit += bits) {
      samples[i] =
          uint16_t((bytes[bit / 8] | bytes[bit / 8 + 1] << 8) >> bit % 8 & ((1 << bits) - 1));
    }
  } else if (bits > 8) {
    std::memcpy(samples, bytes, 2 * count);
  } else {
    std::copy_n(bytes, count, samples);
  }
}

void pack(const uint16_t* samples, SampleCoding coding, size_t count, uint8_t* bytes) {
  const int bits = coding.bits, lowBits = bits - 8;
  if (coding.packing == Packing::kNone) {
    if (bits > 8) {
      std::memcpy(bytes, samples, 2 * count);
    } else {
      for (size_t i = 0; i < count; i++) bytes[i] = uint8_t(samples[i]);
    }
    return;
  }
  std::fill_n(bytes, coding.bytesFor(count), uint8_t{0});
  for (size_t i = 0, bit = 0; i < count; i++, bit += bits) {
    if (coding.packing == Packing::kGigE) {
      uint8_t* three = bytes + i / 2 * 3;
      three[i % 2 * 2] = uint8_t(samples[i] >> lowBits);
      three[1] |= uint8_t((samples[i] & ((1 << lowBits) - 1)) << i % 2 * 4);
    } else {
      bytes[bit / 8] |= uint8_t(samples[i] << bit % 8);
      bytes[bit / 8 + 1] |= uint8_t(samples[i] >> (8 - bit % 8));
    }
  }
}

}  // namespace lenslet
