#include <cstring>
#include <optional>

#include "base/angles.hpp"
#include "base/error.hpp"
#include "report/cairo.hpp"
#include "report/png.hpp"

namespace poynting {
namespace {

constexpr double kColumnInches = 88 / 25.4;
constexpr double kPrintDotsPerInch = 600;

cairo_status_t append_to_string(void* sink, const unsigned char* data, unsigned length) {
  static_cast<std::string*>(sink)->append(reinterpret_cast<const char*>(data), length);
  return CAIRO_STATUS_SUCCESS;
}

/// The signs outside ASCII that our own labels have, and how to spell each without it.
constexpr std::pair<std::string_view, std::string_view> kSigns[]{
    {"⁰", "^0"}, {"¹", "^1"}, {"²", "^2"},   {"³", "^3"},     {"⁴", "^4"},
    {"⁵", "^5"}, {"⁶", "^6"}, {"⁷", "^7"},   {"⁸", "^8"},     {"⁹", "^9"},
    {"⁻", "^-"}, {"−", "-"},  {"°", " deg"}, {"θ", "_theta"}, {"Φ", "Phi"}};

/// Such as "10^31 erg cm^-2".
std::string in_ascii(std::string_view words) {
  std::string text;
  for (bool raised = false; !words.empty();) {
    const auto sign = std::find_if(std::begin(kSigns), std::end(kSigns),
                                   [&](const auto& entry) { return words.starts_with(entry.first); });
    const auto [from, to] =
        sign != std::end(kSigns) ? *sign : std::pair(words.substr(0, 1), words.substr(0, 1));
    text += to.substr(raised && to[0] == '^' ? 1 : 0);
    raised = to[0] == '^';
    words.remove_prefix(from.size());
  }
  return text;
}

constexpr const char* kUsualFont = "DejaVu Sans";

char32_t code_of(std::string_view character) {
  char32_t code =
      static_cast<unsigned char>(character[0]) & (character.size() == 1 ? 0xffU : 0x7fU >> character.size());
  for (const char c : character.substr(1)) code = code << 6U | (static_cast<unsigned char>(c) & 0x3fU);
  return code;
}

bool is_utf8(std::string_view text) {
  const std::vector<std::string_view> characters = characters_of(text);
  return std::all_of(characters.begin(), characters.end(), [](std::string_view character) {
    const char32_t code = code_of(character);
    const std::size_t bytes = code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
    return character.size() == bytes && code <= 0x10ffff && (code < 0xd800 || code > 0xdfff);
  });
}

/// The installed font that comes nearest to having this character. Cairo alone looks in no other font than
/// the chosen one.
std::string family_with(char32_t code) {
  const std::string name = fmt::format("sans-serif:charset={:x}", static_cast<std::uint32_t>(code));
  const std::shared_ptr<FcPattern> wanted(FcNameParse(reinterpret_cast<const FcChar8*>(name.c_str())),
                                          FcPatternDestroy.get());
  if (!wanted) return kUsualFont;
  FcConfigSubstitute(nullptr, wanted.get(), FcMatchPattern);
  FcDefaultSubstitute(wanted.get());
  FcResult result{};
  const std::shared_ptr<FcPattern> found(FcFontMatch(nullptr, wanted.get(), &result), FcPatternDestroy.get());
  FcChar8* family = nullptr;
  return found && FcPatternGetString(found.get(), FC_FAMILY, 0, &family) == FcResultMatch
             ? reinterpret_cast<const char*>(family)
             : kUsualFont;
}

class CairoCanvas : public Canvas {
 public:
  void lines(const std::vector<Path>& paths, Pen pen) override {
    for (const Path& path : paths) trace(path);
    cairo_set_source_rgb(cairo(), pen.colour.red, pen.colour.green, pen.colour.blue);
    cairo_set_line_width(cairo(), pen.width);
    cairo_stroke(cairo());
  }

  void fill(const Path& path, Colour colour, double opacity) override {
    trace(path);
    cairo_set_source_rgba(cairo(), colour.red, colour.green, colour.blue, opacity);
    cairo_fill(cairo());
  }

  void text(Spot spot, const std::string& given, Align align, Reading reading) override {
    const std::vector<TextRun> runs = runs_of(has_signs() ? given : in_ascii(given));
    cairo_save(cairo());
    double width = 0;
    for (std::size_t k = 0; align != Align::Left && k < runs.size(); ++k) {
      cairo_text_extents_t extents{};
      select_font(runs[k].family);
      cairo_text_extents(cairo(), runs[k].words.c_str(), &extents);
      width += extents.x_advance;
    }
    cairo_set_source_rgb(cairo(), 0, 0, 0);
    cairo_translate(cairo(), spot.x, spot.y);
    if (reading == Reading::Upward) cairo_rotate(cairo(), -kPi / 2);
    cairo_move_to(cairo(), -0.5 * static_cast<int>(align) * width, 0.35 * kFontSize);
    for (const TextRun& run : runs) {
      select_font(run.family);
      cairo_show_text(cairo(), run.words.c_str());
    }
    cairo_restore(cairo());
    cairo_new_path(cairo());
  }

  /// Letters that one font has.
  struct TextRun {
    std::string family;
    std::string words;
  };

  /// A letter that no font has is spelt by its number.
  std::vector<TextRun> runs_of(const std::string& text) {
    std::vector<TextRun> runs;
    for (const std::string_view character : characters_of(text)) {
      TextRun run{kUsualFont, std::string(character)};
      const auto is_missing = [&] {
        select_font(run.family);
        return !font_has(run.words);
      };
      if (code_of(character) >= 0x80 && is_missing()) {
        run.family = family_with(code_of(character));
        if (is_missing())
          run = {kUsualFont, fmt::format("U+{:04X} ", static_cast<std::uint32_t>(code_of(character)))};
      }
      if (runs.empty() || runs.back().family != run.family) runs.push_back({run.family, ""});
      runs.back().words += run.words;
    }
    return runs;
  }

 protected:
  /// Takes the surface over.
  void start(cairo_surface_t* surface, double scale) {
    cairo_.reset(cairo_create(surface), cairo_destroy.get());
    cairo_surface_destroy(surface);
    require_success(cairo_status(cairo()));
    cairo_scale(cairo(), scale, scale);
    cairo_set_line_join(cairo(), CAIRO_LINE_JOIN_BEVEL);
    select_font(kUsualFont);
    cairo_set_font_size(cairo(), kFontSize);
    cairo_font_options_t* options = cairo_font_options_create();
    cairo_font_options_set_antialias(options, CAIRO_ANTIALIAS_GRAY);
    cairo_set_font_options(cairo(), options);
    cairo_font_options_destroy(options);
  }
  /// Fonts are loaded only here, so a picture without text needs none.
  bool has_signs() {
    if (has_signs_) return *has_signs_;
    std::string signs;
    for (const auto& sign : kSigns) signs += sign.first;
    return has_signs_.emplace(font_has(signs));
  }
  cairo_t* cairo() const { return cairo_.get(); }
  cairo_surface_t* surface() const { return cairo_get_target(cairo()); }
  void close() { cairo_.reset(); }

  static void require_success(cairo_status_t status) {
    if (status != CAIRO_STATUS_SUCCESS)
      throw DataError("a picture could not be drawn ({}); check that a font such as DejaVu Sans is installed",
                      cairo_status_to_string(status));
  }

 private:
  void select_font(const std::string& family) const {
    cairo_select_font_face(cairo(), family.c_str(), CAIRO_FONT_SLANT_NORMAL, CAIRO_FONT_WEIGHT_NORMAL);
  }

  /// Without any font, Cairo draws one of its own, which has only ASCII.
  bool font_has(const std::string& signs) const {
    cairo_scaled_font_t* font = cairo_get_scaled_font(cairo());
    // Bytes that are no UTF-8 would spoil the font for good.
    if (cairo_scaled_font_get_type(font) == CAIRO_FONT_TYPE_USER || !is_utf8(signs)) return false;
    cairo_glyph_t* glyphs = nullptr;
    int count = 0;
    cairo_scaled_font_text_to_glyphs(font, 0, 0, signs.c_str(), -1, &glyphs, &count, nullptr, nullptr,
                                     nullptr);
    const bool all = count > 0 && std::all_of(glyphs, glyphs + count,
                                              [](const cairo_glyph_t& glyph) { return glyph.index != 0; });
    cairo_glyph_free(glyphs);
    return all;
  }

  void trace(const Path& path) const {
    cairo_new_sub_path(cairo());
    for (const Spot spot : path) cairo_line_to(cairo(), spot.x, spot.y);
  }

  std::shared_ptr<cairo_t> cairo_;
  std::optional<bool> has_signs_;
};

class PrintCanvas final : public CairoCanvas {
 public:
  PrintCanvas(FigureFormat format, Spot size) : format_(format) {
    const double scale =
        (format == FigureFormat::Pdf ? 72 : kPrintDotsPerInch) * kColumnInches / kColumnWidth;
    if (format == FigureFormat::Pdf) {
      start(cairo_pdf_surface_create_for_stream(append_to_string, &bytes_, scale * size.x, scale * size.y),
            scale);
      // Otherwise the date would make the bytes differ from run to run.
      cairo_pdf_surface_set_metadata(surface(), CAIRO_PDF_METADATA_CREATE_DATE, "2000-01-01T00:00:00Z");
    } else {
      dots_ = {static_cast<int>(scale * size.y), static_cast<int>(scale * size.x)};
      start(cairo_image_surface_create(CAIRO_FORMAT_RGB24, dots_.cols, dots_.rows), scale);
    }
    if (!has_signs()) {
      close();
      throw DataError(
          "this machine has no font with exponents and Greek letters; install DejaVu Sans (fonts-dejavu-core "
          "in apt, "
          "fonts-conda-forge in conda), or use --figures svg");
    }
    cairo_set_source_rgb(cairo(), 1, 1, 1);
    cairo_paint(cairo());
  }
  PrintCanvas(const PrintCanvas&) = delete;
  PrintCanvas& operator=(const PrintCanvas&) = delete;
  ~PrintCanvas() override { close(); }  // An unfinished PDF still writes to `bytes_`.

  void shade(Box box, const Shading& shading) override {
    const Image& values = shading.values;
    const std::shared_ptr<cairo_surface_t> image(
        cairo_image_surface_create(CAIRO_FORMAT_RGB24, values.cols(), values.rows()),
        cairo_surface_destroy.get());
    require_success(cairo_surface_status(image.get()));
    unsigned char* pixels = cairo_image_surface_get_data(image.get());
    const std::ptrdiff_t stride = cairo_image_surface_get_stride(image.get());
    for (int j = 0; j < values.rows(); ++j) {
      for (int i = 0; i < values.cols(); ++i) {
        const double value = values(values.rows() - 1 - j, i);
        const std::uint32_t pixel =
            rgb_of(std::isnan(value) ? kMissingColour : colour_at(shading.palette, value / shading.limit));
        std::memcpy(pixels + j * stride + i * sizeof pixel, &pixel, sizeof pixel);
      }
    }
    cairo_surface_mark_dirty(image.get());
    cairo_save(cairo());
    cairo_translate(cairo(), box.left, box.top);
    cairo_scale(cairo(), box.width / values.cols(), box.height / values.rows());
    cairo_set_source_surface(cairo(), image.get(), 0, 0);
    cairo_pattern_set_filter(cairo_get_source(cairo()), CAIRO_FILTER_NEAREST);
    cairo_paint(cairo());
    cairo_restore(cairo());
  }

  std::string finish() override {
    require_success(cairo_status(cairo()));
    if (format_ == FigureFormat::Png) {
      cairo_surface_flush(surface());
      Array<std::uint32_t> pixels(dots_);
      const std::ptrdiff_t stride = cairo_image_surface_get_stride(surface());
      for (int j = 0; j < dots_.rows; ++j)
        std::memcpy(pixels.row(j), cairo_image_surface_get_data(surface()) + j * stride,
                    sizeof(std::uint32_t) * dots_.cols);
      return printed_png(pixels, kPrintDotsPerInch);
    }
    cairo_surface_finish(surface());
    require_success(cairo_surface_status(surface()));
    return bytes_;
  }

 private:
  FigureFormat format_;
  Shape dots_;
  std::string bytes_;
};

/// Cairo draws the black ink alone. A pixel's upper six bits are its shade, and the lower two its ink.
class PreviewCanvas final : public CairoCanvas {
 public:
  explicit PreviewCanvas(Spot size)
      : pixels_({static_cast<int>(size.y), static_cast<int>(size.x)}, kWhite << 2U) {
    start(cairo_image_surface_create(CAIRO_FORMAT_A8, pixels_.cols(), pixels_.rows()), 1);
    cairo_set_antialias(cairo(), CAIRO_ANTIALIAS_FAST);
  }

  void shade(Box box, const Shading& shading) override {
    palette_ = shading.palette;
    const Image& values = shading.values;
    const int width = static_cast<int>(box.width);
    const int height = static_cast<int>(box.height);
    std::vector<int> columns(width);
    for (int i = 0; i < width; ++i) columns[i] = (2 * i + 1) * values.cols() / (2 * width);
    std::vector<std::uint8_t> shades(values.cols());
    const double per_limit = 1 / shading.limit;
    for (int j = 0, shaded = -1; j < height; ++j) {
      const int row = (2 * (height - j) - 1) * values.rows() / (2 * height);
      std::uint8_t* out = pixels_.row(static_cast<int>(box.top) + j) + static_cast<int>(box.left);
      if (std::exchange(shaded, row) == row) {
        std::copy_n(out - pixels_.cols(), width, out);
        continue;
      }
      std::transform(values.row(row), values.row(row + 1), shades.begin(),
                     [=](double value) { return shade_index(value * per_limit, kShades) << 2U; });
      std::transform(columns.begin(), columns.end(), out, [from = shades.data()](int i) { return from[i]; });
    }
  }

  /// Colours the pixels that lie beyond the level, and touch one that does not.
  void contour(Box box, const Image& values, double level, Pen pen) override {
    if (pens_.empty() || rgb_of(pens_.back()) != rgb_of(pen.colour)) pens_.push_back(pen.colour);
    const auto shade = static_cast<std::uint8_t>((kWhite + pens_.size()) << 2U);
    const auto edge = [](double start, double length, int count, int k) {
      return static_cast<int>(start + length * k / count);
    };
    const auto paint = [&](int top, int bottom, int left, int right) {
      for (int y = top; y < std::min(bottom, pixels_.rows()); ++y)
        std::fill(pixels_.row(y) + left, pixels_.row(y) + std::min(right, pixels_.cols()), shade);
    };
    const int width = static_cast<int>(std::ceil(pen.width));
    for (int j = 0; j < values.rows(); ++j) {
      const int top = edge(box.top, box.height, values.rows(), values.rows() - 1 - j);
      const int bottom = edge(box.top, box.height, values.rows(), values.rows() - j);
      const double* row = values.row(j);
      const double* above = values.row(std::min(j + 1, values.rows() - 1));
      for (int i = 0, cols = values.cols(); i < cols; ++i) {
        const bool beside = (row[i] > level) != (row[std::max(i - 1, 0)] > level);
        const bool below = (row[i] > level) != (above[i] > level);
        if (!beside && !below) continue;
        const int left = edge(box.left, box.width, cols, i);
        if (beside) paint(top, bottom, left, left + width);
        if (below) paint(top, top + width, left, edge(box.left, box.width, cols, i + 1));
      }
    }
  }

  std::string finish() override {
    require_success(cairo_status(cairo()));
    cairo_surface_flush(surface());
    const std::ptrdiff_t stride = cairo_image_surface_get_stride(surface());
    for (int j = 0; j < pixels_.rows(); ++j) {
      std::transform(pixels_.row(j), pixels_.row(j + 1), cairo_image_surface_get_data(surface()) + j * stride,
                     pixels_.row(j), [](unsigned shade, unsigned ink) { return shade | ink >> 6U; });
    }
    std::vector<Colour> shades = shades_of(palette_, kShades);
    shades.push_back({1, 1, 1});
    shades.insert(shades.end(), pens_.begin(), pens_.end());
    std::vector<Colour> colours;
    for (const Colour shade : shades) {
      for (const double light : {1.0, 0.62, 0.33, 0.0})
        colours.push_back({light * shade.red, light * shade.green, light * shade.blue});
    }
    return indexed_png(pixels_, colours);
  }

 private:
  static constexpr int kShades = 31;
  static constexpr unsigned kWhite = kShades + 1;

  Bitmap pixels_;
  std::vector<Colour> pens_;  ///< Those of the contours. They follow white in the palette.
  Palette palette_ = Palette::BlueRed;
};

}  // namespace

std::string ending_of(FigureFormat format) {
  if (format == FigureFormat::Pdf) return "pdf";
  return format == FigureFormat::Svg ? "svg" : "png";
}

std::unique_ptr<Canvas> figure_canvas(FigureFormat format, Spot size) {
  if (format == FigureFormat::Svg) return svg_canvas(size);
  return std::make_unique<PrintCanvas>(format, size);
}

bool can_print(const std::string& text) {
  std::string printed;
  for (const auto& run : PreviewCanvas({1, 1}).runs_of(text)) printed += run.words;
  return printed == text;
}

std::unique_ptr<Canvas> preview_canvas(Spot size) { return std::make_unique<PreviewCanvas>(size); }

}  // namespace poynting
