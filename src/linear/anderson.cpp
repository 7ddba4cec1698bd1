#include "linear/anderson.hpp"

#include <cmath>

namespace sdhdg {
namespace {

constexpr int most_pairs = 25;

/// A change that the earlier ones explain to within this is mostly round-off.
constexpr double least_news = 1e-7;

void add_multiple(std::span<double> y, double factor, std::span<const double> x) {
  for (std::size_t i = 0; i < y.size(); ++i) y[i] += factor * x[i];
}

}  // namespace

double Anderson::inner_product(std::span<const double> a, std::span<const double> b) const {
  double sum = 0;
  for (Id i = 0; i < count_of(a); ++i) sum += layout_.sharing.owns(i) ? a[i] * b[i] : 0;
  return communicator_.sum(sum);
}

void Anderson::record_last_step() {
  if (count_ == most_pairs) count_ = 0;
  changes_.resize(std::max(count_of(changes_), count_ + 1));
  steps_.resize(changes_.size());
  std::vector<double> &change = changes_[count_] = measured_;
  std::vector<double> &step = steps_[count_] = last_step_;
  add_multiple(change, -1, previous_);
  const double whole = std::sqrt(inner_product(change, change));
  for (int j = 0; j < count_; ++j) {
    const double overlap = inner_product(change, changes_[j]);
    add_multiple(change, -overlap, changes_[j]);
    add_multiple(step, -overlap, steps_[j]);
  }
  const double length = std::sqrt(inner_product(change, change));
  if (!std::isnormal(length) || length < least_news * whole) {
    count_ = 0;
    return;
  }
  for (std::size_t i = 0; i < change.size(); ++i) {
    change[i] /= length;
    step[i] /= length;
  }
  ++count_;
}

double Anderson::improve(std::span<double> correction, std::span<const double> unit) {
  std::swap(previous_, measured_);
  measured_.resize(correction.size());
  for (std::size_t i = 0; i < correction.size(); ++i) measured_[i] = correction[i] / unit[i];
  if (count_ == none) {
    count_ = 0;
  } else {
    record_last_step();
  }

  // The best combination of the earlier steps, and a plain step from there.
  last_step_ = measured_;
  for (int j = 0; j < count_; ++j) {
    const double overlap = inner_product(measured_, changes_[j]);
    add_multiple(last_step_, -overlap, changes_[j]);
    add_multiple(last_step_, -overlap, steps_[j]);
  }
  for (std::size_t i = 0; i < correction.size(); ++i) correction[i] = last_step_[i] * unit[i];
  return std::sqrt(inner_product(measured_, measured_));
}

}  // namespace sdhdg
