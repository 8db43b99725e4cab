#pragma once

#include <memory>
#include <string>
#include <vector>

#include "report/scale.hpp"

namespace poynting {

/// From the top left corner. The unit is a pixel of a screen.
struct Spot {
  double x = 0;
  double y = 0;
};
using Path = std::vector<Spot>;

struct Box {
  double left = 0;
  double top = 0;
  double width = 0;
  double height = 0;

  double right() const { return left + width; }
  double bottom() const { return top + height; }
  Path outline() const {
    return {{left, top}, {right(), top}, {right(), bottom()}, {left, bottom()}, {left, top}};
  }
};

struct Pen {
  Colour colour = {};
  double width = 1;
};

/// A map's values as colours. Row 0 is at the bottom.
struct Shading {
  const Image& values;
  Palette palette;
  double limit;  ///< The colours run from minus this to this.
};

enum class Align { Left, Centre, Right };
enum class Reading { Across, Upward };

inline constexpr double kFontSize = 12;
/// A figure of this width fills a journal's column of 88 mm, and its text is then 7.5 points high.
inline constexpr double kColumnWidth = 400;

/// Of UTF-8. A byte that belongs to none counts as one.
std::vector<std::string_view> characters_of(std::string_view text);
/// At most about this wide, in any of our fonts.
double width_of(std::string_view text);
/// Breaks a text into lines of this width, at blanks where it has any.
std::vector<std::string> wrapped(std::string_view text, double width);

/// A white sheet to draw on.
class Canvas {
 public:
  virtual ~Canvas() = default;

  virtual void lines(const std::vector<Path>& paths, Pen pen = {}) = 0;
  virtual void fill(const Path& path, Colour colour, double opacity) = 0;
  virtual void shade(Box box, const Shading& shading) = 0;
  /// Where the values, which fill the box as those of shade() do, pass this level.
  virtual void contour(Box box, const Image& values, double level, Pen pen);
  /// The text is centred on the spot across its reading direction.
  virtual void text(Spot spot, const std::string& words, Align align, Reading reading = Reading::Across) = 0;
  /// The bytes of the file. Nothing can be drawn after this.
  virtual std::string finish() = 0;
};

enum class FigureFormat { Pdf, Svg, Png };
std::string ending_of(FigureFormat format);

/// The size is the bottom right corner. All three formats have the same size on paper.
std::unique_ptr<Canvas> figure_canvas(FigureFormat format, Spot size);
/// Cairo's own SVG has outlines in place of text, so this one is written by hand.
std::unique_ptr<Canvas> svg_canvas(Spot size);
/// Whether some installed font has all letters of this text. In PDF and PNG, others are spelt as U+4E2D.
bool can_print(const std::string& text);
/// A PNG for the screen that is quick to make: all lines are black, there are no fills, and one palette has
/// 31 colours.
std::unique_ptr<Canvas> preview_canvas(Spot size);

}  // namespace poynting
