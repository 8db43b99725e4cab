#include <fmt/format.h>

#include <array>

#include "base/text.hpp"
#include "report/png.hpp"

namespace poynting {
namespace {

std::string xml_text(const std::string& text) {
  std::string escaped;
  for (const char c : printable(text))
    escaped +=
        c == '<' || c == '>' || c == '&' ? fmt::format("&#{};", static_cast<int>(c)) : std::string(1, c);
  return escaped;
}

std::string base64(const std::string& bytes) {
  constexpr std::string_view kDigits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string text;
  for (std::size_t k = 0; k < bytes.size(); k += 3) {
    unsigned group = 0;
    for (std::size_t n = k; n < k + 3; ++n)
      group = group << 8U | (n < bytes.size() ? static_cast<unsigned char>(bytes[n]) : 0U);
    for (unsigned n = 0; n < 4; ++n)
      text += k + n <= bytes.size() ? kDigits[group >> (18 - 6 * n) & 63U] : '=';
  }
  return text;
}

class SvgCanvas final : public Canvas {
 public:
  explicit SvgCanvas(Spot size)
      : svg_(fmt::format(
            R"(<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" )"
            R"(width="{2:.4g}mm" height="{3:.4g}mm" viewBox="0 0 {0:g} {1:g}" )"
            R"(font-family="DejaVu Sans, sans-serif" font-size="{4:g}" stroke-linejoin="bevel">)"
            R"(<rect width="{0:g}" height="{1:g}" fill="#fff"/>)",
            size.x, size.y, 88 * size.x / kColumnWidth, 88 * size.y / kColumnWidth, kFontSize)) {}

  void lines(const std::vector<Path>& paths, Pen pen) override {
    svg_ += fmt::format(R"(<path fill="none" stroke="#{:06x}" stroke-width="{:g}" d=")", rgb_of(pen.colour),
                        pen.width);
    for (const Path& path : paths) trace(path);
    svg_ += "\"/>\n";
  }

  void fill(const Path& path, Colour colour, double opacity) override {
    svg_ += fmt::format(R"(<path fill="#{:06x}" fill-opacity="{:g}" d=")", rgb_of(colour), opacity);
    trace(path);
    svg_ += "Z\"/>\n";
  }

  void shade(Box box, const Shading& shading) override {
    constexpr int kShades = 255;
    const Image& values = shading.values;
    const Bitmap pixels = make_array<std::uint8_t>(values.shape(), [&](int j, int i) {
      return shade_index(values(values.rows() - 1 - j, i) / shading.limit, kShades);
    });
    svg_ += fmt::format(R"(<image x="{:g}" y="{:g}" width="{:g}" height="{:g}" preserveAspectRatio="none" )"
                        R"(style="image-rendering:pixelated" xlink:href="data:image/png;base64,{}"/>)",
                        box.left, box.top, box.width, box.height,
                        base64(indexed_png(pixels, shades_of(shading.palette, kShades))));
  }

  void text(Spot spot, const std::string& words, Align align, Reading reading) override {
    constexpr std::array kAnchors{"start", "middle", "end"};
    svg_ += fmt::format(
        "<text transform=\"translate({:.1f} {:.1f}){}\" y=\"{:g}\" text-anchor=\"{}\">{}</text>\n", spot.x,
        spot.y, reading == Reading::Upward ? " rotate(-90)" : "", 0.35 * kFontSize,
        kAnchors[static_cast<int>(align)], xml_text(words));
  }

  std::string finish() override { return svg_ + "</svg>\n"; }

 private:
  void trace(const Path& path) {
    char command = 'M';
    for (const Spot spot : path)
      fmt::format_to(std::back_inserter(svg_), "{}{:.1f} {:.1f}", std::exchange(command, 'L'), spot.x,
                     spot.y);
  }

  std::string svg_;
};

}  // namespace

std::unique_ptr<Canvas> svg_canvas(Spot size) { return std::make_unique<SvgCanvas>(size); }

}  // namespace poynting
