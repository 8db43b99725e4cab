#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "report/scale.hpp"

struct _cairo;

namespace poynting {

/// In pixels from the top left corner.
struct Spot {
  double x = 0;
  double y = 0;
};

enum class Align { Left, Centre, Right };
enum class Reading { Across, Upward };

/// A white picture to draw on in black, over Cairo.
class Canvas {
 public:
  explicit Canvas(Shape size);

  void paint(Window window, const std::function<Colour(int, int)>& colour_of);
  void line(const std::vector<Spot>& spots);
  void outline(Window window);
  void arrow(Spot middle, Spot length);
  /// The text is centred on the spot across its reading direction.
  void text(Spot spot, const std::string& words, Align align, Reading reading = Reading::Across);
  std::string png() const;

 private:
  std::shared_ptr<_cairo> cairo_;
};

}  // namespace poynting
