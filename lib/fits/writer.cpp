#include "fits/writer.hpp"

#include <fcntl.h>
#include <zlib.h>

#include <bit>
#include <cstring>
#include <limits>

#include "base/error.hpp"

namespace poynting {
namespace {

constexpr int kTileRows = 32;

void store(char* place, float value) {
  const std::uint32_t bits = __builtin_bswap32(std::bit_cast<std::uint32_t>(value));
  std::memcpy(place, &bits, sizeof bits);
}

void store(char* place, double value) {
  const std::uint64_t bits = __builtin_bswap64(std::bit_cast<std::uint64_t>(value));
  std::memcpy(place, &bits, sizeof bits);
}

template <class Stored>
void encode(const double* values, std::size_t count, double factor, char* bytes) {
  bool overflows = false;
  for (std::size_t k = 0; k < count; ++k) {
    const auto stored = static_cast<Stored>(values[k] * factor);
    overflows |= std::isinf(stored);
    store(bytes + k * sizeof(Stored), stored);
  }
  if (overflows) throw DataError("a result is too large to store; check the input's values and units");
}

/// The GZIP_2 tile of the FITS standard: the values' bytes in order of significance, then gzip.
std::string compress_tile(std::string_view bytes, std::size_t width) {
  const std::size_t count = bytes.size() / width;
  Buffer<Bytef> shuffled(bytes.size());
  for (std::size_t place = 0; place < width; ++place) {
    for (std::size_t k = 0; k < count; ++k) shuffled[place * count + k] = bytes[k * width + place];
  }
  z_stream stream{};
  if (deflateInit2(&stream, 1, Z_DEFLATED, MAX_WBITS + 16, 8, Z_RLE) != Z_OK) throw std::bad_alloc();
  std::string packed(deflateBound(&stream, shuffled.size()), '\0');
  stream.next_in = shuffled.data();
  stream.avail_in = shuffled.size();
  stream.next_out = reinterpret_cast<Bytef*>(packed.data());
  stream.avail_out = packed.size();
  const int status = deflate(&stream, Z_FINISH);
  packed.resize(stream.total_out);
  deflateEnd(&stream);
  if (status != Z_STREAM_END) throw std::logic_error("zlib could not compress a tile");
  return packed;
}

void append_big_endian(std::string& bytes, std::int64_t value, int width) {
  for (int place = width - 1; place >= 0; --place) bytes += static_cast<char>(value >> (8 * place));
}

std::string with_checksums(Header header, Checksum data) {
  header.set("DATASUM", std::to_string(data.value()), "Checksum of the data");
  header.set("CHECKSUM", std::string(16, '0'), "Checksum of the HDU");
  std::string cards = header.format();
  return cards.replace(cards.rfind("CHECKSUM= '") + 11, 16, data.add(cards).complement_text());
}

std::string primary_hdu() {
  Header header;
  header.set("SIMPLE", true);
  header.set("BITPIX", 8);
  header.set("NAXIS", 0);
  header.set("EXTEND", true);
  header.set("CREATOR", std::string(kCreator));
  return with_checksums(header, {});
}

void set_axes(Header& header, const std::string& prefix, ImageLayout layout) {
  header.set(prefix + "BITPIX", static_cast<int>(layout.storage));
  header.set(prefix + "NAXIS", layout.layers > 0 ? 3 : 2);
  header.set(prefix + "NAXIS1", layout.shape.cols);
  header.set(prefix + "NAXIS2", layout.shape.rows);
  if (layout.layers > 0) header.set(prefix + "NAXIS3", layout.layers);
}

}  // namespace

ImageWriter::ImageWriter(const std::string& path, Header keywords, ImageLayout layout)
    : file_(path, O_WRONLY | O_CREAT | O_TRUNC), keywords_(std::move(keywords)), layout_(layout) {
  data_start_ = kBlockBytes + static_cast<std::int64_t>(with_checksums(header(), {}).size());
  end_ = data_start_ + std::int64_t{tiles()} * descriptor_bytes();
}

int ImageWriter::tiles() const {
  return layout_.compression == Compression::None
             ? 0
             : divide_up(layout_.shape.rows, kTileRows) * std::max(layout_.layers, 1);
}

int ImageWriter::descriptor_bytes() const {
  return layout_.shape.size() * std::max(layout_.layers, 1) * bytes_of(layout_.storage) < std::size_t{1}
                                                                                              << 30U
             ? 8
             : 16;
}

Header ImageWriter::header() const {
  Header header;
  const bool tiled = tiles() > 0;
  header.set("XTENSION", tiled ? "BINTABLE" : "IMAGE");
  set_axes(header, "", tiled ? ImageLayout{{tiles(), descriptor_bytes()}, 0, Storage::Byte} : layout_);
  header.set("PCOUNT", tiled ? end_ - data_start_ - std::int64_t{tiles()} * descriptor_bytes() : 0);
  header.set("GCOUNT", 1);
  if (tiled) {
    header.set("TFIELDS", 1);
    header.set("TTYPE1", "COMPRESSED_DATA");
    header.set("TFORM1", fmt::format("1{}B({})", descriptor_bytes() == 8 ? 'P' : 'Q', largest_tile_));
    header.set("ZIMAGE", true);
    header.set("ZTENSION", "IMAGE");
    set_axes(header, "Z", layout_);
    header.set("ZPCOUNT", 0);
    header.set("ZGCOUNT", 1);
    header.set("ZTILE1", layout_.shape.cols);
    header.set("ZTILE2", std::min(kTileRows, layout_.shape.rows));
    if (layout_.layers > 0) header.set("ZTILE3", 1);
    header.set("ZCMPTYPE", "GZIP_2");
    if (layout_.storage != Storage::Byte) header.set("ZQUANTIZ", "NONE");
  }
  header.merge(keywords_);
  return header;
}

void ImageWriter::append(std::string_view bytes) {
  file_.write_at(end_, bytes);
  sum_.add(bytes, end_);
  end_ += static_cast<std::int64_t>(bytes.size());
}

template <class Encode>
void ImageWriter::write_tiles(Shape shape, Encode encode) {
  require_shape(shape, layout_.shape);
  const std::size_t width = bytes_of(layout_.storage);
  // Plain data go out in larger pieces, which still stay in the cache between encoding, summing and writing.
  const int step = tiles() > 0 ? kTileRows : divide_up(1 << 16, shape.cols);
  Buffer<char> bytes(Shape{step, shape.cols}.size() * width);
  for (int row = 0; row < shape.rows; row += step) {
    throw_if_stopped();
    const std::size_t count = Shape{std::min(step, shape.rows - row), shape.cols}.size();
    encode(row, count, bytes.data());
    const std::string_view piece(bytes.data(), count * width);
    if (tiles() == 0) {
      append(piece);
      continue;
    }
    const std::string packed = compress_tile(piece, width);
    const auto size = static_cast<std::int64_t>(packed.size());
    append_big_endian(tile_table_, size, descriptor_bytes() / 2);
    append_big_endian(tile_table_, end_ - data_start_ - std::int64_t{tiles()} * descriptor_bytes(),
                      descriptor_bytes() / 2);
    largest_tile_ = std::max(largest_tile_, size);
    append(packed);
  }
  ++layers_written_;
  file_.start_sync();
}

void ImageWriter::write(const Image& layer, double factor) {
  if (layout_.storage == Storage::Byte) throw std::logic_error("real numbers cannot be stored as bytes");
  const auto encoder = layout_.storage == Storage::Float32 ? encode<float> : encode<double>;
  write_tiles(layer.shape(), [&](int row, std::size_t count, char* bytes) {
    encoder(layer.row(row), count, factor, bytes);
  });
}

void ImageWriter::write(const Bitmap& layer) {
  if (layout_.storage != Storage::Byte) throw std::logic_error("masks are stored as bytes");
  write_tiles(layer.shape(),
              [&](int row, std::size_t count, char* bytes) { std::memcpy(bytes, layer.row(row), count); });
}

std::uint32_t ImageWriter::finish() {
  if (layers_written_ != std::max(layout_.layers, 1))
    throw std::logic_error("an image has the wrong number of layers");
  sum_.add(tile_table_);
  file_.write_at(end_, std::string(whole_blocks(end_) - end_, '\0'));
  file_.write_at(0, primary_hdu() + with_checksums(header(), sum_) + tile_table_);
  file_.start_sync();
  return sum_.value();
}

}  // namespace poynting
