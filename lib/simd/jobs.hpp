#pragma once

#include <array>
#include <cstddef>

#include "simd/fft_plan.hpp"
#include "simd/level.hpp"

/// The work that the kernels do. Each job is compiled for every level of vector instructions.
namespace poynting::simd {

/// Wide arrays are cut into strips of this many columns, so that a walk down a strip reads memory in order.
inline constexpr int kStrip = 32;
/// Rows are transformed in blocks of this many: two in each lane.
inline constexpr int kBlockRows = 2 * kMostLanes;

/// Rows of doubles, either plain (the default) or in strips.
template <class T>
struct Rows {
  T* data;
  std::ptrdiff_t row_stride;
  std::ptrdiff_t strip_stride = kStrip;
};

/// Real transforms, unnormalised and defined as FFTW defines its REDFT00, REDFT10, REDFT01, RODFT00 and DHT.
enum class RealTransform { Dct1, Dct2, Dct3, Dst1, Hartley };

/// Transforms up to kBlockRows rows of `length` values.
struct TransformJob {
  RealTransform kind;
  int length;
  const FftPlan* plan;  ///< Of length n: length - 1 for Dct1, length + 1 for Dst1, else length.
  const Root* roots;    ///< exp(-i pi k / 2n) for k below 2n.
  int rows;
  Rows<const double> input;
  Rows<double> output;
  template <Level>
  void run() const;
};

/// Convolves columns of an array in strips, in place. Each column and its twin share one even kernel.
struct ConvolveJob {
  const FftPlan* plan;                      ///< Its length is the period.
  int count;                                ///< The entries after these repeat the last one.
  std::array<double*, kMostLanes> columns;  ///< The first value of each.
  std::array<double*, kMostLanes> twins;
  const double* spectrum;  ///< [wavenumber up to half the period][kMostLanes], divided by the period.
  int rows_in;             ///< The input is 0 after these.
  int first_out;           ///< The row of the result that is stored first. It may be negative.
  int rows_out;
  template <Level>
  void run() const;
};

/// Solves the tridiagonal systems of one strip in place. Arrays are [row][kStrip].
struct SweepJob {
  const double* below;  ///< For each row, the coefficient of the row before it.
  const double* above;
  const double* inverse_pivots;
  double scale;  ///< Multiplies the source.
  int first;     ///< The source is 0 outside the rows [first, end), and is not read there.
  int end;
  int first_wanted;  ///< The solution is not needed below this row, which is at most `first`.
  int rows;
  const double* source;
  double* solution;
  template <Level>
  void run() const;
};

/// The columns [first, end).
struct Columns {
  int first = 0;
  int end = 0;

  int count() const { return end - first; }
};

/// The rows between two separators of a BlockSolver, which become as many modes.
inline constexpr int kModes = 8;

/// How a row goes on past its ends.
enum class Reflection { AboutEnd, HalfStepOut, OddOneStepOut };

/// One block of rows, diagonalised in latitude. Along longitude each mode is then a pair of recursive
/// filters: c[i] = g[i] + pole c[i-1] forward, and u[i] = c[i] + pole u[i+1] back.
struct alignas(64) ModeBlock {
  using Modes = std::array<double, kModes>;
  std::array<Modes, kModes> from_rows;  ///< What each row of the source adds to g.
  std::array<Modes, kModes> to_rows;
  std::array<Modes, 2> from_separators;  ///< What the separator below, and the one above, add to g.
  std::array<Modes, 2> to_separators;    ///< What u adds to their sources.
  Modes pole;
  Modes start;               ///< The factor of the sum over the reflected row that starts c.
  std::array<Modes, 2> end;  ///< The factors of the last c, and of the one before, that start u.
  Reflection reflection;
  int rows;
  int reach;  ///< The terms of that sum. The filters forget a value over this many columns.
};

/// Solves a block between separators that are 0, and gives what that adds to their sources.
struct ReduceJob {
  const ModeBlock* block;
  int cols;
  Columns filled;  ///< The source is 0 in the other columns, and is not read there.
  const double* source;
  std::ptrdiff_t stride;
  double* filtered;  ///< Receives c, as [column][mode].
  std::array<double*, 2> separators;
  template <Level>
  void run() const;
};

/// Solves it again, between the separators' solutions.
struct ExpandJob {
  const ModeBlock* block;
  int cols;
  Columns wanted;  ///< Of the solution. The first is a multiple of kMostLanes.
  const double* filtered;
  std::array<const double*, 2> separators;
  const double* offsets;  ///< Added to each row.
  double* solution;
  std::ptrdiff_t stride;
  template <Level>
  void run() const;
};

/// What the iterative method keeps for a run of columns in which its axis is not everywhere zero.
struct alignas(64) AxisChunk {
  using Values = std::array<double, kMostLanes>;
  Values lon;  ///< The unit axis b.
  Values lat;
  Values radial;
  Values along;                  ///< s1, the field along the axis.
  std::array<Values, 2> rising;  ///< dpsi/dr, before and after a step in turn.
};

/// One step of the iterative method for a block of rows: the source of the next Poisson problem.
struct RelaxJob {
  AxisChunk* chunks;
  const int* chunk_columns;
  const int* row_chunks;  ///< Row j has the chunks from row_chunks[j] to row_chunks[j + 1].
  const double* dx;       ///< For each row.
  double dy;
  int rows;
  int cols;
  int step;  ///< Step 0 makes the starting guess, and does not read psi.
  /// With a spare vector on either side of each row, whose nearest values mirror the row.
  const double* psi;
  std::ptrdiff_t stride;
  int first;
  int end;
  Columns span;  ///< From a multiple of kMostLanes. It holds all chunks that the rows need, and one more each
                 ///< side.
  double* source;  ///< Receives the span of the rows [first, end), in whole vectors.
  std::ptrdiff_t source_stride;
  template <Level>
  void run() const;
};

struct Pixel {
  int row;
  int col;
};

/// The peak of a box's absolute cross-correlation, in arbitrary units.
struct CorrelationPeak {
  Pixel lag;
  bool has_neighbours;                          ///< False on the border, or where there is no correlation.
  std::array<std::array<double, 3>, 3> around;  ///< [row][column], with the peak in the middle.
};

/// Correlates the windowed boxes of two images around each of some pixels.
struct CorrelationJob {
  std::array<const double*, 2> images;
  int rows;
  int cols;
  const FftPlan* plan;   ///< Of the box's side.
  const double* window;  ///< By distance from the pixel, up to the box's side.
  const double* filter;  ///< For the cross spectrum, by frequency index along either axis. Null for none.
  const Pixel* pixels;   ///< In one aligned strip of kMostLanes columns. It is fastest when their rows rise.
  int count;
  CorrelationPeak* peaks;
  template <Level>
  void run() const;
};

/// output[layer][x] = sum over k of weights[layer][k] basis[k][x], for a run of whole strips of x.
struct CombineJob {
  const double* basis;  ///< [strip][term][kStrip]
  int terms;
  const double* weights;  ///< [layer][term]
  int layers;
  int strips;
  double* const* outputs;  ///< One for each layer.
  std::ptrdiff_t offset;   ///< Where in each output the first strip goes.
  template <Level>
  void run() const;
};

/// products[a][b] += weight (vectors[a] . vectors[b]), for at least all b <= a.
struct GramJob {
  const double* vectors;  ///< [count][length]
  int count;              ///< A multiple of 4.
  int length;             ///< A multiple of kMostLanes.
  double weight;
  double* products;
  template <Level>
  void run() const;
};

/// The largest magnitude among some values. A NaN anywhere gives NaN.
struct PeakJob {
  const double* values;
  std::size_t count;
  double* peak;
  template <Level>
  void run() const;
};

/// Pixels as an uncompressed FITS image stores them, with the high byte first. Infinities become NaN.
struct UnpackJob {
  enum class Kind { Byte, Float, Double };
  Kind kind;
  const char* bytes;
  std::size_t count;
  double* values;
  template <Level>
  void run() const;
};

/// Reverses the bytes of each number, in place.
struct SwapJob {
  char* bytes;
  std::size_t count;
  std::size_t width;  ///< Of a number: 4 or 8.
  template <Level>
  void run() const;
};

/// The sum of the values whose byte in `inside` is 1, and of their magnitudes.
struct MaskedSumJob {
  const double* values;
  const unsigned char* inside;
  int count;
  std::array<double, 2>* sums;
  template <Level>
  void run() const;
};

/// Dense matrices are stored in panels of this many rows, as [panel][column][row in the panel].
inline constexpr int kPanel = kMostLanes;
/// The values in kPanel columns of a panel.
inline constexpr std::ptrdiff_t kTile = std::ptrdiff_t{kPanel} * kPanel;

/// In a lower triangle, panel p has the columns up to its diagonal: kPanel (p + 1) of them.
constexpr std::ptrdiff_t panel_start(std::ptrdiff_t panel) { return panel * (panel + 1) / 2 * kTile; }

/// triangle = A A', where A has `depth` columns.
struct OuterProductJob {
  const double* matrix;
  int panels;
  int depth;
  double* triangle;
  template <Level>
  void run() const;
};

/// Cholesky's method on the first columns of a symmetric matrix. They become those of L, with each diagonal
/// element inverted. The rest becomes the Schur complement. A pivot that is not positive becomes NaN.
struct EliminateJob {
  double* triangle;
  int panels;
  int pivot_panels;
  const int* zero_tiles;  ///< How many tiles of zeros each panel starts with. L has them too.
  template <Level>
  void run() const;
};

/// Substitution with those columns of L.
struct SubstituteJob {
  enum class Direction { Forward, Backward };
  Direction direction;
  const double* factor;  ///< Every panel has all the pivots' columns.
  int panels;
  int pivot_panels;
  const int* zero_tiles;
  double* vectors;  ///< [row][width]
  int width;        ///< A multiple of kMostLanes.
  template <Level>
  void run() const;
};

}  // namespace poynting::simd
