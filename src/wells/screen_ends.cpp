#include "wells/screen_ends.hpp"

#include <algorithm>
#include <numbers>

#include "core/small_matrix.hpp"

namespace sdhdg {
namespace {

constexpr int rings = 24;
/// A slice is at most this share of its distance from an end of the screen.
constexpr double growth = 0.3;

std::vector<double> find_cuts(const Screen &screen, std::span<const Stratum> strata) {
  std::vector<double> all = {0, screen.length};
  for (const Stratum &stratum : strata) all.insert(all.end(), {stratum.begin, stratum.end});
  for (int i = 0;; ++i) {
    const double distance = screen.radius * (std::pow(1 + growth, i + 1) - 1);
    if (distance > screen.reach()) break;
    all.insert(all.end(), {-distance, screen.length + distance});
    if (distance < screen.length / 2) all.insert(all.end(), {distance, screen.length - distance});
  }
  std::ranges::sort(all);
  std::vector<double> cuts = {all[0]};
  for (const double cut : all) {
    if (cut - cuts.back() > 1e-4 * screen.radius) cuts.push_back(cut);
  }
  return cuts;
}

/// One for each slice. No mobility is quite zero, so that every slice has a pressure.
std::vector<Stratum> find_slices(std::span<const double> cuts, std::span<const Stratum> strata) {
  const double least = 1e-30 * std::ranges::max(strata, {}, &Stratum::radial).radial;
  std::vector<Stratum> slices;
  for (std::size_t i = 1; i < cuts.size(); ++i)
    slices.push_back({cuts[i - 1], cuts[i], least, least});
  const auto middle = [](const Stratum &slice) { return (slice.begin + slice.end) / 2; };
  for (const Stratum &stratum : strata) {
    for (auto slice = std::ranges::lower_bound(slices, stratum.begin, {}, middle);
         slice != slices.end() && middle(*slice) < stratum.end; ++slice) {
      slice->radial += stratum.radial;
      slice->axial += stratum.axial;
    }
  }
  return slices;
}

/// Rings of equal ratio from the bore outward. Conductances leave out 2 pi.
class Rings {
 public:
  explicit Rings(const Screen &screen) {
    const double bore = screen.radius * std::exp(-std::min(screen.skin, 0.0));
    const double step = std::log(std::max(screen.reach() / bore, 2.0)) / rings;
    const double leakage_length = screen.equivalent_radius * std::exp(std::numbers::egamma) / 2;
    between_ = 1 / step;
    to_bore_ = 1 / (step / 2 + std::max(screen.skin, 0.0));
    for (int i = 0; i < rings; ++i) {
      area_[i] = bore * bore * std::exp(2 * i * step) * std::expm1(2 * step) / 2;
      leak_[i] = area_[i] / (leakage_length * leakage_length);
    }
  }

  /// The flow into each slice from a bore at unit pressure that is open from `begin` to `end`, over
  /// the slice's thickness and radial mobility. It is block elimination, slice by slice.
  [[nodiscard]] std::vector<double> inflow(std::span<const Stratum> slices, double begin,
                                           double end) const {
    const Id count = count_of(slices);
    const auto is_open = [&](Id s) {
      const double middle = (slices[s].begin + slices[s].end) / 2;
      return begin < middle && middle < end;
    };
    const auto resistance = [&](Id s) {
      return (slices[s].end - slices[s].begin) / slices[s].axial;
    };
    const auto link = [&](Id s, int i) {  // to the slice before
      return s == 0 || s == count ? 0 : 2 * area_[i] / (resistance(s - 1) + resistance(s));
    };
    Table<double> inverses(count, Index{rings} * rings);
    Table<double> pressure(count, rings);
    const auto add_product = [&](Id s, const auto &load) {
      for (int j = 0; j < rings; ++j) {
        const double value = load(j);
        for (int i = 0; i < rings; ++i) pressure[s][i] += inverses[s][j * rings + i] * value;
      }
    };
    for (Id s = 0; s < count; ++s) {
      const double radial = slices[s].radial * (slices[s].end - slices[s].begin);
      const double opening = is_open(s) ? radial * to_bore_ : 0;
      double *matrix = inverses[s];
      for (int i = 0; i < rings; ++i) {
        matrix[i * rings + i] = radial * (leak_[i] + between_) + link(s, i) + link(s + 1, i) +
                                (i == 0 ? opening : radial * between_);
        if (i > 0) matrix[i * rings + i - 1] = matrix[(i - 1) * rings + i] = -radial * between_;
      }
      for (int k = 0; k < rings * rings && s > 0; ++k)
        matrix[k] -= link(s, k / rings) * inverses[s - 1][k] * link(s, k % rings);
      invert_positive_definite(matrix, rings);
      add_product(s, [&](int j) {
        return (j == 0 ? opening : 0) + (s > 0 ? link(s, j) * pressure[s - 1][j] : 0);
      });
    }
    for (Id s = count - 2; s >= 0; --s)
      add_product(s, [&](int j) { return link(s + 1, j) * pressure[s + 1][j]; });
    std::vector<double> flows(count);
    for (Id s = 0; s < count; ++s) flows[s] = to_bore_ * (1 - pressure[s][0]);
    return flows;
  }

 private:
  double between_ = 0;
  double to_bore_ = 0;
  std::array<double, rings> area_{};
  std::array<double, rings> leak_{};
};

}  // namespace

ScreenEnds::ScreenEnds(const Screen &screen, std::span<const Stratum> strata) {
  const double margin = 1e-4 * screen.radius;
  const auto is_beyond = [&](const Stratum &stratum) {
    return stratum.begin < -margin || stratum.end > screen.length + margin;
  };
  if (std::ranges::none_of(strata, is_beyond)) return;
  cuts_ = find_cuts(screen, strata);
  const std::vector<Stratum> slices = find_slices(cuts_, strata);
  const Rings model(screen);
  gains_ = model.inflow(slices, 0, screen.length);
  const std::vector<double> endless = model.inflow(slices, -HUGE_VAL, HUGE_VAL);
  for (std::size_t s = 0; s < gains_.size(); ++s) {
    // A slice outside the screen is met only through round-off.
    const bool is_open = cuts_[s] + cuts_[s + 1] > 0 && cuts_[s] + cuts_[s + 1] < 2 * screen.length;
    const double gain = gains_[s] / endless[s];
    gains_[s] = is_open && std::isfinite(gain) ? std::max(gain, 1.0) : 1;
  }
}

double ScreenEnds::gain(double begin, double end) const {
  double excess = 0;
  for (std::size_t s = 0; s < gains_.size(); ++s)
    excess +=
        (gains_[s] - 1) * std::max(0.0, std::min(end, cuts_[s + 1]) - std::max(begin, cuts_[s]));
  return excess > 0 ? 1 + excess / (end - begin) : 1;
}

}  // namespace sdhdg
