#include "clean/outliers.hpp"

#include "base/statistics.hpp"

namespace poynting {
namespace {

/// A change is compared with so many on either side.
constexpr int kUsualChanges = 3;
/// A step is looked for past so many outliers in a row.
constexpr int kMostOutliersPassed = 2;
static_assert(kRecordsJudgedBefore == kUsualChanges + kMostOutliersPassed + 1 &&
              kRecordsJudgedAfter == kUsualChanges + 2);
/// In median absolute deviations of the usual changes.
constexpr double kScatterAllowed = 6;
/// Over a longer time the Sun itself changes too much.
constexpr double kLongestJudged = 6 * 3600;

struct Measure {
  double Change::*value;
  Oddity oddity;
  /// What a change over 12 minutes may always differ by, however regular the series is. It grows with the
  /// root of the time.
  double least;
  /// The same where there are too few other changes to compare with, so that it must allow for anything that
  /// the Sun does.
  double alone;
  bool is_signed;
};

// The pointing jitters by 0.04 pixels, and the field swings by about 1% with the orbit.
constexpr Measure kMeasures[]{{&Change::mismatch, Oddity::Pattern, 0.05, 0.15, false},
                              {&Change::shift_lon, Oddity::Position, 0.35, 1.5, true},
                              {&Change::shift_lat, Oddity::Position, 0.35, 1.5, true},
                              {&Change::along, Oddity::StrengthAlong, 0.04, 0.18, true},
                              {&Change::across, Oddity::StrengthAcross, 0.05, 0.18, true},
                              {&Change::turning, Oddity::Direction, 0.25, 0.3, false}};

bool is_odd(const Measure& measure, const Change& change, const std::vector<Change>& usual) {
  const double value = change.*measure.value;
  const double growth = std::sqrt(std::max(change.seconds / 720, 1.0));
  if (std::ssize(usual) < kUsualChanges) return std::abs(value) > growth * measure.alone;
  std::vector<double> scaled;
  for (const Change& other : usual) {
    // A pattern is lost as the square of a short time.
    const double ratio = change.seconds / other.seconds;
    scaled.push_back(other.*measure.value * (measure.is_signed ? ratio : std::max(ratio * ratio, 1.0)));
  }
  const double expected = median(scaled);
  if (!measure.is_signed) return value > growth * measure.least + 3 * expected;
  for (double& other : scaled) other = std::abs(other - expected);
  // Where the Sun changes fast, that change may also speed up, or stop.
  return std::abs(value - expected) >
         growth * measure.least + kScatterAllowed * median(scaled) + std::abs(expected);
}

class Judge {
 public:
  explicit Judge(const Changes& changes) : changes_(changes) {}

  bool is_known(int n) const { return n >= 0 && n < std::ssize(changes_) && is_judged(changes_[n]); }

  /// Of a change that takes the place of those from `first` to `last`.
  Oddity oddity(const std::optional<Change>& change, int first, int last) const {
    if (!is_judged(change)) return Oddity::None;
    std::vector<Change> usual;
    for (int distance = 1; distance <= kUsualChanges; ++distance) {
      for (const int n : {first - distance, last + distance}) {
        if (is_known(n)) usual.push_back(*changes_[n]);
      }
    }
    for (const Measure& measure : kMeasures) {
      if (is_odd(measure, *change, usual)) return measure.oddity;
    }
    return Oddity::None;
  }

  Oddity oddity(int n) const { return is_known(n) ? oddity(changes_[n], n, n) : Oddity::None; }

  Oddity outlier(int record) const {
    const Oddity in = oddity(record - 1);
    const Oddity out = oddity(record);
    if (is_known(record - 1) && is_known(record)) return out != Oddity::None ? in : Oddity::None;
    // At an end, its one neighbour must agree with the next.
    const int beyond = is_known(record) ? record + 1 : record - 2;
    return is_known(beyond) && oddity(beyond) == Oddity::None ? std::max(in, out) : Oddity::None;
  }

 private:
  static bool is_judged(const std::optional<Change>& change) {
    return change && change->seconds > 0 && change->seconds <= kLongestJudged;
  }

  const Changes& changes_;
};

}  // namespace

std::string_view name_of(Oddity oddity) {
  constexpr std::string_view kNames[]{"nothing",
                                      "the pattern of its field",
                                      "the position of its whole field",
                                      "the strength of its field along the line of sight",
                                      "the strength of its transverse field",
                                      "the direction of its transverse field"};
  return kNames[static_cast<int>(oddity)];
}

Verdict judge_record(const Changes& changes, int record,
                     const std::function<std::optional<Change>(int)>& across) {
  const Judge judge(changes);
  if (const Oddity oddity = judge.outlier(record); oddity != Oddity::None) return {oddity};
  for (int earlier = record - 1; earlier >= std::max(0, record - 1 - kMostOutliersPassed); --earlier) {
    if (earlier >= record - kMostOutliersPassed && judge.outlier(earlier) != Oddity::None) continue;
    if (earlier == record - 1) return {.step = judge.oddity(earlier)};
    return {.step = across ? judge.oddity(across(earlier), earlier, record - 1) : Oddity::None};
  }
  return {};
}

}  // namespace poynting
