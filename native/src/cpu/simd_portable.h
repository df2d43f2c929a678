// The kernels' vector types as plain arrays, for any processor: eight floats or 32-bit integers,
// or sixteen 16-bit integers. Compilers turn most of these loops into SSE2 or NEON.
#pragma once

namespace lenslet::portable {

template <class Vector, class Lane>
inline Vector build(Lane lane) {
  Vector result;
  for (size_t i = 0; i < std::size(result.v); i++) {
    result.v[i] = static_cast<std::remove_reference_t<decltype(result.v[0])>>(lane(i));
  }
  return result;
}
#define LENSLET_LANES(Vector, expression) build<Vector>([&](size_t i) { return expression; })

struct I32 {
  int32_t v[8];
  I32() = default;
  I32(int32_t value) { std::fill_n(v, 8, value); }
  void store(int32_t* to) const { std::copy_n(v, 8, to); }
};
inline I32 operator+(I32 a, I32 b) { return LENSLET_LANES(I32, a.v[i] + b.v[i]); }
inline I32 operator*(I32 a, I32 b) { return LENSLET_LANES(I32, a.v[i] * b.v[i]); }

struct Mask {
  int32_t v[8];
};
inline Mask operator&(Mask a, Mask b) { return LENSLET_LANES(Mask, a.v[i] & b.v[i]); }
inline Mask operator|(Mask a, Mask b) { return LENSLET_LANES(Mask, a.v[i] | b.v[i]); }
inline bool any(Mask a) {
  int32_t all = 0;
  for (const int32_t lane : a.v) all |= lane;
  return all != 0;
}

struct F32 {
  float v[8];
  F32() : v{} {}
  F32(float value) { std::fill_n(v, 8, value); }
  explicit F32(I32 value) : F32(load(value.v)) {}
  template <class Sample>
  static F32 load(const Sample* from) {
    return LENSLET_LANES(F32, from[i]);
  }
  // Lanes 0 to 3 from `low`, 4 to 7 from `high`.
  static F32 halves(const float* low, const float* high) {
    return LENSLET_LANES(F32, i < 4 ? low[i] : high[i - 4]);
  }
  static F32 halves(float low, float high) { return LENSLET_LANES(F32, i < 4 ? low : high); }
  // Integers are truncated, and must be in range.
  template <class Sample>
  void store(Sample* to) const {
    for (int i = 0; i < 8; i++) to[i] = static_cast<Sample>(v[i]);
  }
};
inline F32 operator+(F32 a, F32 b) { return LENSLET_LANES(F32, a.v[i] + b.v[i]); }
inline F32 operator-(F32 a, F32 b) { return LENSLET_LANES(F32, a.v[i] - b.v[i]); }
inline F32 operator*(F32 a, F32 b) { return LENSLET_LANES(F32, a.v[i] * b.v[i]); }
inline F32 operator/(F32 a, F32 b) { return LENSLET_LANES(F32, a.v[i] / b.v[i]); }
inline Mask operator<(F32 a, F32 b) { return LENSLET_LANES(Mask, a.v[i] < b.v[i] ? -1 : 0); }
inline Mask operator<=(F32 a, F32 b) { return LENSLET_LANES(Mask, a.v[i] <= b.v[i] ? -1 : 0); }
inline F32 min(F32 a, F32 b) { return LENSLET_LANES(F32, a.v[i] < b.v[i] ? a.v[i] : b.v[i]); }
inline F32 max(F32 a, F32 b) { return LENSLET_LANES(F32, a.v[i] > b.v[i] ? a.v[i] : b.v[i]); }
inline F32 abs(F32 a) { return LENSLET_LANES(F32, std::abs(a.v[i])); }
inline F32 select(Mask mask, F32 a, F32 b) {
  return LENSLET_LANES(F32, mask.v[i] ? a.v[i] : b.v[i]);
}
inline I32 truncate(F32 a) { return LENSLET_LANES(I32, a.v[i]); }
inline F32 fourthOfEachHalf(F32 a) { return F32::halves(a.v[3], a.v[7]); }
inline F32 gather(const float* from, I32 index) { return LENSLET_LANES(F32, from[index.v[i]]); }
inline void gatherPair(const uint16_t* from, I32 index, F32& first, F32& second) {
  first = LENSLET_LANES(F32, from[index.v[i]]);
  second = LENSLET_LANES(F32, from[index.v[i] + 1]);
}

struct I16 {
  int16_t v[16];
  I16() = default;
  I16(int16_t value) { std::fill_n(v, 16, value); }
  static I16 load(const int16_t* from) { return LENSLET_LANES(I16, from[i]); }
  void store(int16_t* to) const { std::copy_n(v, 16, to); }
};
inline I16 operator+(I16 a, I16 b) { return LENSLET_LANES(I16, a.v[i] + b.v[i]); }
inline I16 operator-(I16 a, I16 b) { return LENSLET_LANES(I16, a.v[i] - b.v[i]); }
inline I16 operator&(I16 a, I16 b) { return LENSLET_LANES(I16, a.v[i] & b.v[i]); }
inline I16 min(I16 a, I16 b) { return LENSLET_LANES(I16, a.v[i] < b.v[i] ? a.v[i] : b.v[i]); }
inline I16 abs(I16 a) { return LENSLET_LANES(I16, a.v[i] < 0 ? -a.v[i] : a.v[i]); }
// a * fraction / 32768, rounded.
inline I16 scale(I16 a, I16 fraction) {
  return LENSLET_LANES(I16, (a.v[i] * fraction.v[i] + 0x4000) >> 15);
}
// For lanes that are not negative.
inline int16_t smallest(I16 a) { return *std::min_element(a.v, a.v + 16); }

#undef LENSLET_LANES

}  // namespace lenslet::portable
