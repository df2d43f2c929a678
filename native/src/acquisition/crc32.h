#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace lenslet {

// zlib's CRC-32, sixteen bytes at a step. Node has it only from 20.15 on, and only blocking.
inline uint32_t crc32(const uint8_t* bytes, size_t count) {
  static const auto tables = [] {
    std::array<std::array<uint32_t, 256>, 16> made;
    for (uint32_t byte = 0; byte < 256; byte++) {
      uint32_t value = byte;
      for (auto& table : made) {
        for (int bit = 0; bit < 8; bit++) value = value >> 1 ^ (value & 1 ? 0xedb88320u : 0);
        table[byte] = value;
      }
    }
    return made;
  }();
  uint32_t crc = ~0u;
  for (; count >= 16; count -= 16, bytes += 16) {
    uint32_t next = 0;
    for (int i = 4; i < 16; i++) next ^= tables[15 - i][bytes[i]];
    for (int i = 0; i < 4; i++) next ^= tables[15 - i][bytes[i] ^ (crc >> 8 * i & 0xff)];
    crc = next;
  }
  for (; count > 0; count--) crc = crc >> 8 ^ tables[0][(crc ^ *bytes++) & 0xff];
  return ~crc;
}

}  // namespace lenslet
