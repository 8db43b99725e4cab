#include "fits/cube.hpp"

#include <array>

#include "base/error.hpp"
#include "fits/checked_header.hpp"
#include "fits/handle.hpp"

namespace poynting {

struct CubeReader::Source {
  void check(int status) const {
    if (status != 0)
      throw FileError(path,
                      fmt::format("its data cannot be decoded ({}); compute it again", status_text(status)));
  }

  std::string path;
  FitsHandle handle;
  std::optional<FitsImage> whole;
};

CubeReader::CubeReader(const FileLocation& file)
    : hdu_(find_image(file)), source_(std::make_unique<Source>()) {
  source_->path = file.path;
  if (file.member || !InputStream(file).size()) {
    source_->whole.emplace(file);
    return;
  }
  checked_headers(file.path, hdu_);
  const auto lock = enter_cfitsio();
  int status = 0;
  fitsfile* opened = nullptr;
  fits_open_diskfile(&opened, (file.path.starts_with('/') ? file.path : "./" + file.path).c_str(), READONLY,
                     &status);
  source_->handle.reset(opened);
  for (LONGLONG start = 0; status == 0;) {
    fits_get_hduaddrll(opened, nullptr, &start, nullptr, &status);
    if (start >= hdu_.data_start) break;
    fits_movrel_hdu(opened, 1, nullptr, &status);
  }
  source_->check(status);
}

CubeReader::~CubeReader() = default;

Image CubeReader::read(int plane) const {
  if (source_->whole) return source_->whole->read({0, 0, hdu_.shape}, plane);
  const auto lock = enter_cfitsio();
  Image image(hdu_.shape);
  std::array<long, 6> first{1, 1, plane + 1, 1, 1, 1};
  int status = 0;
  fits_read_pix(source_->handle.get(), TDOUBLE, first.data(), static_cast<LONGLONG>(image.size()), nullptr,
                image.data(), nullptr, &status);
  source_->check(status);
  return image;
}

}  // namespace poynting
