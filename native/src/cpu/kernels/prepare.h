// White correction and demosaicing. A raw frame becomes two sensor-sized images: colour for
// rendering, and a smoothed grey for matching.
#pragma once

#include "lanes.h"

namespace lenslet::LENSLET_ISA {

// The frame's mean level in the matching image. That image holds the square root of the light, so
// that photon noise is equal in bright and dark parts, and is scaled so that exposure is no matter.
constexpr float kMatchLevel = 1024;

struct PreparedFrame {
  int width = 0;
  int height = 0;
  bool mono = false;
  float litRadius = 0;
  // Corrected samples: one plane, or three for RGB.
  std::vector<uint16_t> corrected;
  // Red, green, blue and the pixel's weight, interleaved.
  std::vector<uint16_t> colour;
  std::vector<uint16_t> match;
};

constexpr int kPrepareBand = 32;

// Mirrors an index at the ends without repeating them, which keeps a Bayer pattern in step.
inline int mirror(int index, int size) {
  return index < 0 ? -index : index >= size ? 2 * size - 2 - index : index;
}

template <class Raw>
Vignetting measureVignetting(const Parallel& parallel, const Optics& optics, const FlatField& field,
                             const Raw* raw) {
  const int width = optics.format.width, channels = optics.format.channels();
  std::vector<RingSums> perThread(parallel.pool.size());
  parallel.bands(optics.format.height, kPrepareBand, [&](int begin, int end, int thread) {
    // Light in the low bits and the count above it: one addition for both.
    constexpr int kCountShift = 40;
    uint64_t sums[kRingIds] = {};
    for (size_t pixel = size_t(begin) * width; pixel < size_t(end) * width; pixel++) {
      const size_t green = pixel * channels + channels / 2;
      const auto light = static_cast<uint32_t>(std::min(raw[green] * field.gain[green], 65535.0f));
      sums[field.ring[pixel]] += light + (uint64_t{1} << kCountShift);
    }
    for (int id = 0; id < kRingIds; id++) {
      perThread[thread].light[id] += sums[id] & ((uint64_t{1} << kCountShift) - 1);
      perThread[thread].count[id] += sums[id] >> kCountShift;
    }
  });
  RingSums total;
  for (const RingSums& sums : perThread) {
    for (int id = 0; id < kRingIds; id++) {
      total.light[id] += sums.light[id];
      total.count[id] += sums.count[id];
    }
  }
  return estimateVignetting(total, optics.grid, field.hasWhite);
}

template <int kChannels, class Raw>
void correct(const Parallel& parallel, const FrameFormat& format, const FlatField& field,
             const Vignetting& vignetting, const Raw* raw, uint16_t* corrected) {
  const int width = format.width, saturated = (1 << format.bits) - 1;
  parallel.bands(format.height, kPrepareBand, [&](int begin, int end, int) {
    std::vector<float> ringGain(width);
    for (int y = begin; y < end; y++) {
      const size_t row = size_t(y) * width;
      const uint8_t* ring = &field.ring[row];
      for (int x = 0; x < width; x++) ringGain[x] = vignetting.gain[ring[x]];
      for (int c = 0; c < kChannels; c++) {
        const Raw* __restrict in = raw + row * kChannels + c;
        const float* __restrict gain = &field.gain[row * kChannels + c];
        const float* __restrict rest = ringGain.data();
        uint16_t* __restrict out = corrected + c * format.pixels() + row;
        for (int x = 0; x < width; x++) {
          const int value = in[x * kChannels];
          const float light = static_cast<float>(value) * gain[x * kChannels] * rest[x] + 0.5f;
          // What the sensor clipped stays white, instead of taking the white image's colour.
          const float floor = value >= saturated ? kFullScale : 0.0f;
          out[x] = static_cast<uint16_t>(std::min(std::max(light, floor), 65535.0f));
        }
      }
    }
  });
}

// Rows of floats with a mirrored margin, so that filters need no test for the image's edge.
class RowWindow {
 public:
  static constexpr int kMargin = 2;

  RowWindow(int width, int rows)
      : width_(width), stride_(width + 2 * kMargin), rows_(rows), values_(size_t(stride_) * rows) {}

  // The window rolls: row y takes the place of row y - rows.
  float* operator[](int y) { return &values_[size_t((y + 8 * rows_) % rows_) * stride_ + kMargin]; }

  void fill(int y, const uint16_t* plane, int height) {
    const uint16_t* __restrict in = plane + size_t(mirror(y, height)) * width_;
    float* __restrict row = (*this)[y];
    for (int x = 0, width = width_; x < width; x++) row[x] = in[x];
    mirrorMargins(y);
  }

  void mirrorMargins(int y) {
    float* row = (*this)[y];
    for (int i = 1; i <= kMargin; i++) {
      row[-i] = row[i];
      row[width_ - 1 + i] = row[width_ - 1 - i];
    }
  }

 private:
  int width_, stride_, rows_;
  std::vector<float> values_;
};

// The binomial filter [1 2 1] each way. On any Bayer order it gives (R + 2G + B) / 4.
inline void smoothRow(RowWindow& rows, int y, int width, float* __restrict out) {
  const float* __restrict a = rows[y - 1], * __restrict b = rows[y], * __restrict c = rows[y + 1];
  for (int x = 0; x < width; x++) {
    out[x] = (a[x - 1] + a[x + 1] + c[x - 1] + c[x + 1] + 2 * (a[x] + c[x] + b[x - 1] + b[x + 1]) +
              4 * b[x]) *
             (1.0f / 16);
  }
}

// Malvar, He and Cutler's linear demosaicing of one row. `own` is the colour other than green that
// the row holds, in the columns of parity `ownParity`; `other` is the one it lacks.
inline void demosaicRow(RowWindow& rows, int y, int width, int ownParity, float* __restrict own,
                        float* __restrict green, float* __restrict other) {
  const float* __restrict a = rows[y - 2], * __restrict b = rows[y - 1], * __restrict c = rows[y];
  const float* __restrict d = rows[y + 1], * __restrict e = rows[y + 2];
  for (int x = 0; x < width; x++) {
    const float centre = c[x], beside = c[x - 1] + c[x + 1], upright = b[x] + d[x];
    const float farBeside = c[x - 2] + c[x + 2], farUpright = a[x] + e[x];
    const float corners = b[x - 1] + b[x + 1] + d[x - 1] + d[x + 1];
    const float far = farBeside + farUpright, atGreen = 5 * centre - corners;
    const float ownAtGreen = (atGreen + 4 * beside - farBeside + 0.5f * farUpright) * 0.125f;
    const float otherAtGreen = (atGreen + 4 * upright - farUpright + 0.5f * farBeside) * 0.125f;
    const float greenAtOwn = (4 * centre + 2 * (beside + upright) - far) * 0.125f;
    const float otherAtOwn = (6 * centre + 2 * corners - 1.5f * far) * 0.125f;
    const bool isOwn = (x & 1) == ownParity;
    own[x] = isOwn ? centre : ownAtGreen;
    green[x] = isOwn ? greenAtOwn : centre;
    other[x] = isOwn ? otherAtOwn : otherAtGreen;
  }
}

// Walks down a band of the corrected frame and gives each row as red, green and blue.
class ColourRows {
 public:
  ColourRows(const FrameFormat& format, const uint16_t* corrected, int firstRow)
      : format_(format),
        corrected_(corrected),
        planes_(format.channels(), RowWindow(format.width, 5)),
        demosaiced_(format.width, 3) {
    for (int y = firstRow - 2; y < firstRow + 2; y++) load(y);
  }

  // Rows must be asked for in order.
  std::array<const float*, 3> colour(int y) {
    load(y + 2);
    const Layout layout = format_.layout;
    if (layout == Layout::kMono) return {planes_[0][y], planes_[0][y], planes_[0][y]};
    if (layout == Layout::kRgb) return {planes_[0][y], planes_[1][y], planes_[2][y]};
    const int redColumn = format_.redColumn();
    const bool red = (y & 1) == format_.redRow();
    demosaicRow(planes_[0], y, format_.width, red ? redColumn : 1 - redColumn,
                demosaiced_[red ? 0 : 2], demosaiced_[1], demosaiced_[red ? 2 : 0]);
    return {demosaiced_[0], demosaiced_[1], demosaiced_[2]};
  }

  // The smoothed grey of the row last asked for, or of one next to it.
  void grey(int y, float* __restrict out) {
    const int width = format_.width;
    smoothRow(planes_[planes_.size() / 2], y, width, out);
    if (planes_.size() == 1) return;
    float* __restrict red = demosaiced_[0], * __restrict blue = demosaiced_[2];
    smoothRow(planes_[0], y, width, red);
    smoothRow(planes_[2], y, width, blue);
    for (int x = 0; x < width; x++) out[x] = 0.5f * out[x] + 0.25f * (red[x] + blue[x]);
  }

 private:
  void load(int y) {
    for (size_t c = 0; c < planes_.size(); c++) {
      planes_[c].fill(y, corrected_ + c * format_.pixels(), format_.height);
    }
  }

  const FrameFormat& format_;
  const uint16_t* corrected_;
  std::vector<RowWindow> planes_;
  RowWindow demosaiced_;
};

inline uint16_t toSample(float value) {
  return static_cast<uint16_t>(std::min(std::max(value + 0.5f, 0.0f), 65535.0f));
}

// From the corrected scale to that of pictures.
inline uint16_t toPictureSample(float value) { return toSample(value * (65535 / kFullScale)); }

inline void develop(const Parallel& parallel, const FrameFormat& format, const FlatField& field,
                    float level, PreparedFrame& frame) {
  // Gives back the contrast that the pixel's area and the interpolation in rendering take.
  constexpr float kSharpening = 1.25f;
  // Keeps the root from magnifying read noise in black.
  const float pedestal = level / 16, toMatch = kMatchLevel * kMatchLevel / (level + pedestal);
  const int width = format.width;
  parallel.bands(format.height, kPrepareBand, [&](int begin, int end, int) {
    ColourRows rows(format, frame.corrected.data(), begin);
    RowWindow grey(width, 3), scratch(width, 1);
    std::vector<uint16_t> weights(width);
    for (int y = begin; y < end; y++) {
      const std::array<const float*, 3> colour = rows.colour(y);
      for (int next = y == begin ? y - 1 : y + 1; next <= y + 1; next++) {
        rows.grey(next, grey[next]);
        grey.mirrorMargins(next);
      }
      smoothRow(grey, y, width, scratch[0]);

      const size_t row = size_t(y) * width;
      for (int x = 0; x < width; x++) weights[x] = field.weight[field.ring[row + x]];
      const float* __restrict red = colour[0], * __restrict green = colour[1];
      const float* __restrict blue = colour[2], * __restrict smooth = grey[y];
      const float* __restrict smoother = scratch[0];
      const uint16_t* __restrict weight = weights.data();
      uint16_t* __restrict out = &frame.colour[4 * row];
      for (int x = 0, count = width; x < count; x++) {
        const float detail = kSharpening * (smooth[x] - smoother[x]);
        out[4 * x] = toSample(red[x] + detail);
        out[4 * x + 1] = toSample(green[x] + detail);
        out[4 * x + 2] = toSample(blue[x] + detail);
        out[4 * x + 3] = weight[x];
      }
      uint16_t* __restrict match = &frame.match[row];
      for (int x = 0, count = width; x < count; x++) {
        const float root = std::sqrt((smooth[x] + pedestal) * toMatch);
        match[x] = static_cast<uint16_t>(std::min(root + 0.5f, 16 * kMatchLevel));
      }
    }
  });
}

template <class Raw>
void prepareFrame(const Parallel& parallel, const Optics& optics, const FlatField& field,
                  const Raw* raw, PreparedFrame& frame) {
  const FrameFormat& format = optics.format;
  frame.width = format.width;
  frame.height = format.height;
  frame.mono = format.layout == Layout::kMono;
  frame.corrected.resize(format.pixels() * format.channels());
  // One spare pixel, since they are read in pairs.
  frame.colour.resize(4 * (format.pixels() + 1));
  frame.match.resize(format.pixels());

  const Vignetting vignetting = measureVignetting(parallel, optics, field, raw);
  frame.litRadius = vignetting.litRadius;
  if (format.channels() == 1) {
    correct<1>(parallel, format, field, vignetting, raw, frame.corrected.data());
  } else {
    correct<3>(parallel, format, field, vignetting, raw, frame.corrected.data());
  }
  develop(parallel, format, field, std::max(vignetting.level, 1.0f), frame);
}

inline void shapePicture(Picture& picture, int width, int height, bool mono) {
  picture.width = width;
  picture.height = height;
  picture.channels = mono ? 1 : 3;
  picture.samples.resize(size_t(width) * height * picture.channels);
}

// The corrected and demosaiced frame, without the sharpening that rendering gets.
inline void renderProcessed(const Parallel& parallel, const FrameFormat& format,
                            const PreparedFrame& frame, Picture& out) {
  shapePicture(out, frame.width, frame.height, frame.mono);
  parallel.bands(frame.height, kPrepareBand, [&](int begin, int end, int) {
    ColourRows rows(format, frame.corrected.data(), begin);
    uint16_t* sample = &out.samples[size_t(begin) * out.width * out.channels];
    for (int y = begin; y < end; y++) {
      const std::array<const float*, 3> colour = rows.colour(y);
      for (int x = 0; x < out.width; x++) {
        for (int c = 0; c < out.channels; c++) *sample++ = toPictureSample(colour[c][x]);
      }
    }
  });
}

}  // namespace lenslet::LENSLET_ISA
