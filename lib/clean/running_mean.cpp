#include "clean/running_mean.hpp"

#include "base/angles.hpp"
#include "clean/alignment.hpp"

namespace poynting {
namespace {

/// With these weights, the sum of the values is the fitted line at time 0. A time that is NaN gets none.
void set_line_weights(const std::vector<double>& seconds, std::vector<double>& weights) {
  double count = 0;
  double mean = 0;
  double spread = 0;
  for (const double time : seconds) count += std::isnan(time) ? 0 : 1;
  for (const double time : seconds) mean += finite_or_zero(time) / count;
  for (const double time : seconds) spread += finite_or_zero(square(time - mean));
  weights.clear();
  for (const double time : seconds)
    weights.push_back(finite_or_zero(1 / count - (spread > 0 ? mean / spread : 0) * (time - mean)));
}

class LineFit {
 public:
  LineFit(const std::vector<Snapshot>& records, const std::vector<double>& seconds, std::size_t middle)
      : records_(records), seconds_(seconds), middle_(middle) {
    for (const Snapshot& record : records)
      present_.push_back(make_array<std::uint8_t>(record.b->r.shape(),
                                                  [&](int j, int i) { return has_data(record, j, i); }));
    everywhere_ = present_[0];
    for (const Bitmap& present : present_)
      std::transform(present.begin(), present.end(), everywhere_.begin(), everywhere_.begin(),
                     std::bit_and<>());
  }

  /// `part` gives one array of a record, or null if it has none.
  Field<Corner> of(const std::function<const Field<Corner>*(const Snapshot&)>& part) const {
    std::vector<const Field<Corner>*> fields;
    std::vector<double> times;
    for (std::size_t n = 0; n < records_.size(); ++n) {
      fields.push_back(part(records_[n]));
      times.push_back(fields.back() != nullptr ? seconds_[n] : NAN);
    }
    std::vector<double> usual;
    set_line_weights(times, usual);
    const Field<Corner>& own = *fields[middle_];
    Field<Corner> result(own.cells(), 0);
    for_each_row(own.rows(), [&](int j) {
      double* out = result.row(j);
      for (std::size_t n = 0; n < fields.size(); ++n) {
        if (fields[n] == nullptr) continue;
        const double* values = fields[n]->row(j);
        const double weight = usual[n];
        for (int i = 0, cols = own.cols(); i < cols; ++i) out[i] += weight * values[i];
      }
      for (int i = 0; i < own.cols(); ++i) {
        if (everywhere_(j, i) == 0 || std::isnan(out[i])) out[i] = with_holes(fields, j, i);
      }
    });
    return result;
  }

  /// By how much it lowers noise that is new in each record.
  double noise_factor() const {
    std::vector<double> weights;
    set_line_weights(seconds_, weights);
    return std::sqrt(
        weights[middle_]);  // A least-squares fit is a projection, so its squared weights sum to this one.
  }

 private:
  double with_holes(const std::vector<const Field<Corner>*>& fields, int j, int i) const {
    const auto has_value = [&](std::size_t n) {
      return fields[n] != nullptr && present_[n](j, i) != 0 && !std::isnan((*fields[n])(j, i));
    };
    if (!has_value(middle_)) return (*fields[middle_])(j, i);
    std::vector<double> times = seconds_;
    for (std::size_t n = 0; n < fields.size(); ++n) times[n] = has_value(n) ? times[n] : NAN;
    std::vector<double> weights;
    set_line_weights(times, weights);
    double sum = 0;
    for (std::size_t n = 0; n < fields.size(); ++n) sum += has_value(n) ? weights[n] * (*fields[n])(j, i) : 0;
    return sum;
  }

  const std::vector<Snapshot>& records_;
  const std::vector<double>& seconds_;
  std::size_t middle_;
  std::vector<Bitmap> present_;
  Bitmap everywhere_;
};

}  // namespace

Snapshot running_mean(const std::vector<Snapshot>& records, const std::vector<double>& seconds,
                      std::size_t middle) {
  Snapshot result = records[middle];
  if (records.size() < 3) return result;  // The line passes through each of them.
  const LineFit fit(records, seconds, middle);
  result.b = share(CornerVector{{fit.of([](const Snapshot& s) { return &s.b->h.lon; }),
                                 fit.of([](const Snapshot& s) { return &s.b->h.lat; })},
                                fit.of([](const Snapshot& s) { return &s.b->r; })});
  if (result.doppler) result.doppler = share(fit.of([](const Snapshot& s) { return s.doppler.get(); }));
  if (result.velocity)
    result.velocity =
        share(CornerPair{fit.of([](const Snapshot& s) { return s.velocity ? &s.velocity->lon : nullptr; }),
                         fit.of([](const Snapshot& s) { return s.velocity ? &s.velocity->lat : nullptr; })});
  if (result.b_error) result.b_error = share(fit.noise_factor() * *result.b_error);
  return result;
}

}  // namespace poynting
