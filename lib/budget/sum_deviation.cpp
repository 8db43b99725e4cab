#include "budget/sum_deviation.hpp"

#include "base/angles.hpp"

namespace poynting {

void SumDeviation::add(Deviation rate, double seconds, int averaged) {
  // Of the two pairs between which a record's noise cancels. It would be -1/2 if both weighed that noise
  // alike.
  constexpr double kCorrelation = -0.45;
  const Noise noise{
      seconds * rate.shared,
      seconds * std::sqrt(std::max(square(rate.whole) - square(rate.lasting) - square(rate.shared), 0.0))};
  lasting_ += seconds * rate.lasting;
  noise_variance_ += square(noise.shared) + square(noise.fresh);
  // A record's noise enters a running mean in one pair, and leaves it `averaged` pairs later. What is new in
  // a pair is spread over all of those.
  for (int lag = 1; lag <= averaged && lag <= std::ssize(recent_); ++lag) {
    Noise& earlier = recent_[lag - 1];
    noise_variance_ += 2 * (1 - static_cast<double>(lag) / averaged) * earlier.fresh * noise.fresh;
    if (lag == averaged)
      noise_variance_ += 2 * kCorrelation * std::exchange(earlier.shared, 0) * noise.shared;
  }
  recent_.push_front(noise);
}

double SumDeviation::value() const { return std::hypot(lasting_, std::sqrt(std::max(noise_variance_, 0.0))); }

}  // namespace poynting
