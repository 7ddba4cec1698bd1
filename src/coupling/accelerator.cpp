#include "coupling/accelerator.hpp"

#include <algorithm>
#include <limits>
#include <numeric>

#include "core/error.hpp"

namespace sdhdg {
namespace {

using Vector = std::vector<double>;

/// A change is kept if this share of it is new. A higher limit slows stiff linear problems, and a
/// lower one keeps stale slopes of nonlinear ones.
constexpr double filter_limit = 1e-6;
/// For a change from before a restart, since G may have changed.
constexpr double reuse_limit = 1e-3;
constexpr double round_off = 4 * std::numeric_limits<double>::epsilon();

double inner(std::span<const double> a, std::span<const double> b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

/// The 2-norm, with no overflow or underflow in the squares.
double length(std::span<const double> a) {
  double largest = 0;
  for (const double entry : a) largest = std::max(largest, std::abs(entry));
  if (largest == 0) return 0;
  double sum = 0;
  for (const double entry : a) sum += (entry / largest) * (entry / largest);
  return largest * std::sqrt(sum);
}

void add_multiple(Vector &sum, double factor, std::span<const double> term) {
  for (std::size_t i = 0; i < sum.size(); ++i) sum[i] += factor * term[i];
}

Vector difference(std::span<const double> a, std::span<const double> b) {
  Vector result(a.begin(), a.end());
  add_multiple(result, -1, b);
  return result;
}

void divide(Accelerator::Change &change, double divisor) {
  for (double &entry : change.dx) entry /= divisor;
  for (double &entry : change.dr) entry /= divisor;
}

/// Combinations of the changes whose dr are orthonormal. Drops from `history` those not used.
std::vector<Accelerator::Change> orthonormalize(Accelerator::History &history, int depth,
                                                Index restarts) {
  std::vector<Accelerator::Change> basis;
  Accelerator::History kept;
  for (const auto &original : history) {
    if (count_of(kept) == depth) break;
    Accelerator::Change change = *original;
    for (int pass = 0; pass < 2; ++pass) {  // one pass of Gram-Schmidt loses orthogonality
      for (const auto &earlier : basis) {
        const double share = inner(earlier.dr, change.dr);
        add_multiple(change.dr, -share, earlier.dr);
        add_multiple(change.dx, -share, earlier.dx);
      }
    }
    const double new_share = length(change.dr);
    if (new_share < (change.restarts == restarts ? filter_limit : reuse_limit)) continue;
    divide(change, new_share);
    basis.push_back(std::move(change));
    kept.push_back(original);
  }
  history = std::move(kept);
  return basis;
}

Vector anderson_step(std::span<const Accelerator::Change> basis, Vector residual) {
  Vector step(residual.size());
  // The second pass clears the round-off of the first, which a steep G would magnify.
  for (int pass = 0; pass < 2; ++pass) {
    for (const auto &change : basis) {
      const double share = inner(change.dr, residual);
      add_multiple(residual, -share, change.dr);
      add_multiple(step, -share, change.dx);
    }
  }
  add_multiple(step, 1, residual);
  return step;
}

}  // namespace

std::shared_ptr<const Accelerator::Change> Accelerator::change_to(
    std::span<const double> x, std::span<const double> residual) const {
  if (last_x_.empty() || method_ == SDHDG_RELAXATION) return nullptr;
  Change change{difference(x, last_x_), difference(residual, last_residual_), restarts_};
  const double size = length(change.dr);
  if (size <= round_off * (length(x) + length(residual)) || length(change.dx) == 0) return nullptr;
  divide(change, size);
  return std::make_shared<const Change>(std::move(change));
}

double Accelerator::update(std::span<double> x, std::span<const double> image) {
  Vector residual = difference(image, x);
  const double image_size = length(image);
  const double residual_size = length(residual);
  const double measure =
      residual_size == 0 ? 0 : residual_size / (image_size > 0 ? image_size : residual_size);

  double factor = factor_;
  History history = history_;
  if (const auto change = change_to(x, residual)) {
    if (method_ == SDHDG_ANDERSON) {
      history.insert(history.begin(), change);
    } else if (const double secant = -inner(change->dx, change->dr); secant != 0) {
      factor = secant;
    }
  }

  Vector present(x.begin(), x.end());
  Vector next = present;
  if (!history.empty()) {
    add_multiple(next, 1, anderson_step(orthonormalize(history, depth_, restarts_), residual));
  } else if (factor == 1) {
    next.assign(image.begin(), image.end());  // x + r would lose the digits of a small G(x)
  } else {
    add_multiple(next, factor, residual);
  }
  if (!std::isfinite(residual_size) ||
      !std::ranges::all_of(next, [](double entry) { return std::isfinite(entry); })) {
    fail(SDHDG_ERROR_DATA,
         "the next iterate overflows, so the iteration has diverged; start again with a smaller "
         "relaxation, or with SDHDG_ANDERSON");
  }

  factor_ = factor;
  history_ = std::move(history);
  last_x_ = std::move(present);
  last_residual_ = std::move(residual);
  std::ranges::copy(next, x.begin());
  return measure;
}

void Accelerator::restart(bool keep_history) {
  ++restarts_;
  last_x_.clear();
  last_residual_.clear();
  if (keep_history) return;
  factor_ = relaxation_;
  history_.clear();
}

}  // namespace sdhdg
