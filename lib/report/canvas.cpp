#include "report/canvas.hpp"

#include <cairo.h>

#include <cstring>

#include "base/angles.hpp"
#include "base/error.hpp"

namespace poynting {
namespace {

constexpr double kFontSize = 14;

void require_success(cairo_status_t status) {
  if (status != CAIRO_STATUS_SUCCESS)
    throw DataError("a picture could not be drawn ({}); check that a font such as DejaVu Sans is installed",
                    cairo_status_to_string(status));
}

}  // namespace

Canvas::Canvas(Shape size) {
  cairo_surface_t* surface = cairo_image_surface_create(CAIRO_FORMAT_RGB24, size.cols, size.rows);
  cairo_.reset(cairo_create(surface), cairo_destroy);
  cairo_surface_destroy(surface);
  cairo_t* cairo = cairo_.get();
  require_success(cairo_status(cairo));
  cairo_set_source_rgb(cairo, 1, 1, 1);
  cairo_paint(cairo);
  cairo_set_source_rgb(cairo, 0, 0, 0);
  cairo_set_line_width(cairo, 1);
  cairo_select_font_face(cairo, "DejaVu Sans", CAIRO_FONT_SLANT_NORMAL, CAIRO_FONT_WEIGHT_NORMAL);
  cairo_set_font_size(cairo, kFontSize);
  cairo_font_options_t* options = cairo_font_options_create();
  cairo_font_options_set_antialias(options, CAIRO_ANTIALIAS_GRAY);
  cairo_set_font_options(cairo, options);
  cairo_font_options_destroy(options);
}

void Canvas::paint(Window window, const std::function<Colour(int, int)>& colour_of) {
  cairo_surface_t* surface = cairo_get_target(cairo_.get());
  cairo_surface_flush(surface);
  unsigned char* pixels = cairo_image_surface_get_data(surface);
  const std::ptrdiff_t stride = cairo_image_surface_get_stride(surface);
  const auto level = [](double part) { return static_cast<std::uint32_t>(std::lround(255 * part)); };
  for (int j = 0; j < window.shape.rows; ++j) {
    for (int i = 0; i < window.shape.cols; ++i) {
      const Colour colour = colour_of(j, i);
      const std::uint32_t pixel = level(colour.red) << 16U | level(colour.green) << 8U | level(colour.blue);
      std::memcpy(pixels + (window.row + j) * stride + (window.col + i) * sizeof pixel, &pixel, sizeof pixel);
    }
  }
  cairo_surface_mark_dirty(surface);
}

void Canvas::line(const std::vector<Spot>& spots) {
  cairo_new_path(cairo_.get());
  for (const Spot spot : spots) cairo_line_to(cairo_.get(), spot.x, spot.y);
  cairo_stroke(cairo_.get());
}

void Canvas::outline(Window window) {
  cairo_rectangle(cairo_.get(), window.col - 0.5, window.row - 0.5, window.shape.cols + 1,
                  window.shape.rows + 1);
  cairo_stroke(cairo_.get());
}

void Canvas::arrow(Spot middle, Spot length) {
  const Spot tip{middle.x + length.x / 2, middle.y + length.y / 2};
  const double head = std::min(0.4, 4 / std::hypot(length.x, length.y));
  const auto barb = [&](double side) {
    return Spot{tip.x - head * (length.x + side * length.y), tip.y - head * (length.y - side * length.x)};
  };
  line({{tip.x - length.x, tip.y - length.y}, tip});
  line({barb(0.5), tip, barb(-0.5)});
}

void Canvas::text(Spot spot, const std::string& words, Align align, Reading reading) {
  cairo_t* cairo = cairo_.get();
  cairo_text_extents_t extents{};
  cairo_text_extents(cairo, words.c_str(), &extents);
  cairo_save(cairo);
  cairo_translate(cairo, spot.x, spot.y);
  if (reading == Reading::Upward) cairo_rotate(cairo, -kPi / 2);
  cairo_move_to(cairo, -0.5 * static_cast<int>(align) * extents.x_advance, 0.35 * kFontSize);
  cairo_show_text(cairo, words.c_str());
  cairo_restore(cairo);
  cairo_new_path(cairo);
}

std::string Canvas::png() const {
  require_success(cairo_status(cairo_.get()));
  std::string bytes;
  const auto append = [](void* sink, const unsigned char* data, unsigned length) {
    static_cast<std::string*>(sink)->append(reinterpret_cast<const char*>(data), length);
    return CAIRO_STATUS_SUCCESS;
  };
  require_success(cairo_surface_write_to_png_stream(cairo_get_target(cairo_.get()), append, &bytes));
  return bytes;
}

}  // namespace poynting
