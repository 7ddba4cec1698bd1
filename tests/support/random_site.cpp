#include "support/random_site.hpp"

#include <algorithm>
#include <cmath>
#include <sstream>

namespace support {
namespace {

double power_of_ten(Random &random, double least, double most) {
  return std::pow(10.0, random.between(least, most));
}

bool one_in(Random &random, std::size_t count) { return random.below(count) == 0; }

double largest_of(const std::vector<double> &values) {
  double largest = 0;
  for (const double value : values) largest = std::max(largest, std::abs(value));
  return largest;
}

double largest_gap(const std::vector<double> &a, const std::vector<double> &b) {
  double largest = 0;
  for (std::size_t i = 0; i < a.size(); ++i) largest = std::max(largest, std::abs(a[i] - b[i]));
  return largest;
}

}  // namespace

struct RandomSite::Outcome {
  std::vector<double> flux;         // [face]
  std::vector<double> pressure;     // [cell], less that of water at rest
  std::vector<double> ground_flux;  // through the faces of Darcy cells
  double iterations = 0;
  bool is_iterative = false;
  double throughput = 0;  // the sum of the budget's terms
  double imbalance = 0;
  double level_error = 0;  // of a closed site that stores water, from its whole balance
  double last_digit = 0;   // of the pressure
};

RandomSite::RandomSite(unsigned seed) {
  Random random(seed);
  up_ = one_in(random, 8) ? 2 : 1;
  order_ = 1 + static_cast<int>(random.below(up_ == 1 ? 3 : 2));
  const double height = power_of_ten(random, -1, 1);
  const double width = height * power_of_ten(random, 0, 3);
  const int columns = up_ == 1 ? 5 + static_cast<int>(random.below(12)) : 5;
  const int rows = up_ == 1 ? 3 + static_cast<int>(random.below(7)) : 3;
  axes_ = {planes(0, columns * width, columns), planes(-rows * height, 2 * height, rows + 2)};
  if (up_ == 2) axes_.insert(axes_.begin() + 1, planes(0, 3 * width, 3));
  ripple_ = one_in(random, 3) ? random.between(0, 0.5) * height : 0;

  permeability_ = power_of_ten(random, -20, -9);
  anisotropy_ = one_in(random, 3) ? power_of_ten(random, -2, 0) : 1;
  for (std::size_t lenses = random.below(4); lenses > 0; --lenses) {
    const double contrast = one_in(random, 4) ? 1e12 : power_of_ten(random, -4, 12);
    add_block(random, std::clamp(contrast * permeability_, 1e-20, 1e-8));
  }
  for (std::size_t vugs = one_in(random, 3) ? 1 + random.below(2) : 0; vugs > 0; --vugs)
    add_block(random, 0);
  const bool has_ponds = one_in(random, 2);
  for (int i = 0; i < columns; ++i)
    has_pond_.push_back(has_ponds && (i % 2 == 1 ? has_pond_.back() : one_in(random, 2)));

  is_single_ = one_in(random, 2);
  has_gravity_ = one_in(random, 2);
  datum_ = one_in(random, 2) ? 0 : power_of_ten(random, 5, 7.3);
  drop_ = one_in(random, 3) ? 0 : power_of_ten(random, 1, 5);
  const bool is_closed = one_in(random, 2);
  lid_ = std::array<int, 3>{0, SDHDG_BC_SLIP,
                            SDHDG_BC_OUTLET_PRESSURE}[random.below(is_closed ? 2 : 3)];
  for (int &end : ends_)
    end = std::array<int, 3>{0, SDHDG_BC_PRESSURE, SDHDG_BC_LEAKY}[random.below(is_closed ? 1 : 3)];
  if (one_in(random, 2)) {
    storage_ = power_of_ten(random, -10, -6);
    step_ = power_of_ten(random, 0, 9);
    has_inertia_ = one_in(random, 2);
  }
  add_wells(random);
}

/// A block of whole cells, clear of the aquifer's top, bottom and ends.
void RandomSite::add_block(Random &random, double permeability) {
  Block block{{}, {}, permeability};
  for (int axis = 0; axis <= up_; ++axis) {
    const std::size_t inner = axes_[axis].size() - (axis == up_ ? 5 : 3);
    const std::size_t first = 1 + random.below(inner);
    const std::size_t count =
        1 + random.below(std::min<std::size_t>(inner + 1 - first, permeability > 0 ? 6 : 3));
    block.lower[axis] = axes_[axis][first];
    block.upper[axis] = axes_[axis][first + count];
  }
  blocks_.push_back(block);
}

/// Their rates draw the pressure down by up to 1 MPa, and balance unless something else can.
void RandomSite::add_wells(Random &random) {
  const double height = axes_[up_][1] - axes_[up_][0];
  double conductance = HUGE_VAL;
  for (std::size_t count = random.below(4); wells_.size() < count;) {
    Point p{};
    for (int axis = 0; axis <= up_; ++axis)
      p[axis] = random.between(axes_[axis].front(), axis == up_ ? 0 : axes_[axis].back());
    if (tag_at(p) != tag::darcy) continue;
    wells_.emplace_back(p, random.between(-1, 1));
    conductance = std::min(conductance, permeability_at(p));
  }
  const bool has_lid = lid_ == SDHDG_BC_OUTLET_PRESSURE && std::ranges::count(has_pond_, true) > 0;
  const bool can_absorb = step_ > 0 || has_lid || ends_ != std::array{0, 0};
  const double size = power_of_ten(random, 2, 6) * conductance / water_viscosity * height /
                      (up_ == 1 ? axes_[0].back() : 1);
  double sum = 0;
  for (auto &[point, rate] : wells_) sum += rate *= size;
  if (!wells_.empty() && (!can_absorb || one_in(random, 2))) wells_.back().second -= sum;
}

double RandomSite::permeability_at(const Point &p) const {
  double permeability = permeability_;
  for (const Block &block : blocks_) {
    bool is_inside = true;
    for (int axis = 0; axis <= up_; ++axis)
      is_inside = is_inside && p[axis] > block.lower[axis] && p[axis] < block.upper[axis];
    if (is_inside) permeability = block.permeability;
  }
  return permeability;
}

int RandomSite::tag_at(const Point &p) const {
  if (p[up_] < 0) return permeability_at(p) > 0 ? tag::darcy : tag::stokes;
  return has_pond_[static_cast<std::size_t>(p[0] / axes_[0][1])] ? tag::stokes : -1;
}

/// The layers undulate, and the top and the bottom stay level.
Point RandomSite::place(const Point &p, double mirror) const {
  const double bottom = axes_[up_].front(), top = axes_[up_].back();
  Point placed = {mirror * p[0], p[1], p[2]};
  const double share = p[up_] > 0 ? 1 - p[up_] / top : 1 - p[up_] / bottom;
  placed[up_] += ripple_ * share * std::sin(7 * p[0] / axes_[0].back());
  return placed;
}

void RandomSite::set_boundary(Handle &handle) const {
  const double weight = has_gravity_ ? water_weight : 0;
  const auto at_rest = [=, this](const Point &p) { return datum_ - weight * p[up_]; };
  if (lid_ != 0 && std::ranges::count(has_pond_, true) > 0) {
    const double pressure = datum_ - weight * axes_[up_].back();
    handle.set(lid_, lid_tag(up_ + 1), lid_ == SDHDG_BC_SLIP ? 0 : pressure);
  }
  for (int end = 0; end < 2; ++end) {
    if (ends_[end] == 0) continue;
    const int components = ends_[end] == SDHDG_BC_LEAKY ? 2 : 1;
    const double resistance = water_viscosity * axes_[0][1] / permeability_;
    handle.set_field(ends_[end], SDHDG_SIDE_X_MIN + end, components,
                     [=, this](const Point &p, sdhdg_index, double, double *values) {
                       values[0] = at_rest(p) - (end + 1) * drop_;
                       if (components == 2) values[1] = resistance;
                     });
  }
  if (step_ > 0) handle.set_scalar_field(SDHDG_INITIAL_PRESSURE, SDHDG_ALL, at_rest);
}

RandomSite::Outcome RandomSite::solve(double mirror, const char *solver, int threads) const {
  const TestMesh flat = layers(axes_, [this](const Point &p) { return tag_at(p); });
  Handle handle(mapped(flat, [&](const Point &p) { return place(p, mirror); }), order_);
  if (solver != nullptr) handle.set_option("solver", solver);
  handle.set_option("threads", std::to_string(threads));
  if (is_single_ && solver == nullptr) handle.set_option("factor_precision", "single");
  std::vector<double> permeability;
  for (const Indices &cell : flat.cells) {
    Point centre{};
    for (const sdhdg_index vertex : cell) {
      for (int i = 0; i < 3; ++i) centre[i] += flat.vertices[vertex][i] / cell.size();
    }
    for (int i = 0; i <= up_; ++i)
      permeability.push_back(permeability_at(centre) * (i == up_ ? anisotropy_ : 1));
  }
  handle.set(SDHDG_VISCOSITY, SDHDG_ALL, water_viscosity);
  handle.set_array(SDHDG_PERMEABILITY, SDHDG_ALL, permeability, up_ + 1);
  Point force{};
  force[up_] = has_gravity_ ? -water_weight : 0;
  handle.set_vector(SDHDG_BODY_FORCE, SDHDG_ALL, force);
  set_boundary(handle);
  double pumped = 0;
  Outcome outcome;
  for (int well = 0; well < std::ssize(wells_); ++well) {
    handle.ok(sdhdg_set_well(handle, well, 1, place(wells_[well].first, mirror).data()));
    handle.ok(sdhdg_set_well_rate(handle, well, wells_[well].second));
    pumped += wells_[well].second;
    outcome.throughput += std::abs(wells_[well].second);
  }
  if (std::abs(pumped) < 1e-15 * outcome.throughput) pumped = 0;
  const CellTable cells = handle.cells();
  if (step_ > 0) {
    handle.set(SDHDG_STORAGE, SDHDG_ALL, storage_);
    if (has_inertia_ && std::ranges::count(cells.tags, tag::stokes) > 0)
      handle.set(SDHDG_DENSITY, SDHDG_ALL, 1000);
    take_step(handle, step_);
  } else {
    handle.solve();
  }

  outcome.flux = handle.face_flux();
  const FaceTable faces = handle.faces();
  for (std::size_t face = 0; face < faces.cells.size(); ++face) {
    const auto is_ground = [&](sdhdg_index cell) {
      return cell >= 0 && cells.tags[cell] == tag::darcy;
    };
    if (std::ranges::any_of(faces.cells[face], is_ground))
      outcome.ground_flux.push_back(outcome.flux[face]);
  }
  outcome.iterations = handle.statistic("iterations");
  outcome.is_iterative = handle.statistic("iterative") == 1;
  outcome.pressure.resize(cells.tags.size());
  handle.ok(sdhdg_get_cell_means(handle, handle.cell_count(), nullptr, outcome.pressure.data()));
  outcome.last_digit = 1e-16 * (largest_of(outcome.pressure) + datum_ + 2 * drop_);
  double stored = 0, volume = 0;
  for (std::size_t cell = 0; cell < cells.tags.size(); ++cell) {
    outcome.pressure[cell] -= datum_ + force[up_] * cells.centroids[cell][up_];
    if (cells.tags[cell] != tag::darcy) continue;
    stored += cells.volumes[cell] * outcome.pressure[cell];
    volume += cells.volumes[cell];
  }
  const auto budget = [&](int term) {
    double rate = 0;
    handle.ok(sdhdg_get_budget(handle, SDHDG_ALL, SDHDG_ALL, term, &rate));
    return std::abs(rate);
  };
  outcome.imbalance = budget(SDHDG_BUDGET_IMBALANCE);
  outcome.throughput += budget(SDHDG_BUDGET_BOUNDARY_IN) + budget(SDHDG_BUDGET_BOUNDARY_OUT) +
                        largest_of(outcome.flux);
  if (step_ > 0 && ends_ == std::array{0, 0} && lid_ != SDHDG_BC_OUTLET_PRESSURE)
    outcome.level_error = std::abs(stored - pumped * step_ / storage_) / volume;
  return outcome;
}

/// The data hold the pressure to its last digit only, which the best ground may turn into flow.
double RandomSite::flux_noise(const Outcome &site) const {
  if (step_ == 0) return 0;
  double permeability = permeability_;
  for (const Block &block : blocks_) permeability = std::max(permeability, block.permeability);
  const double width = axes_[0][1], height = axes_[up_][1] - axes_[up_][0];
  return 100 * site.last_digit * std::pow(width, up_) *
         std::min(permeability / water_viscosity / height, 100 * height * storage_ / step_);
}

std::pair<unsigned, unsigned> RandomSite::seeds(unsigned usual_count) {
  const auto setting = [](const char *name, unsigned otherwise) {
    const char *value = std::getenv(name);
    return value != nullptr ? static_cast<unsigned>(std::stoul(value)) : otherwise;
  };
  return {setting("SDHDG_FIRST_SITE", 0), setting("SDHDG_RANDOM_SITES", usual_count)};
}

RandomSite::Comparison RandomSite::compare_solvers(int threads) const {
  const Outcome direct = solve(1, "direct");
  const Outcome iterative = solve(1, "iterative", threads);
  const double size = largest_of(direct.ground_flux) + 1e-300;
  return {largest_gap(direct.ground_flux, iterative.ground_flux) / size, flux_noise(direct) / size,
          iterative.iterations, !iterative.is_iterative};
}

std::string RandomSite::find_fault() const {
  std::ostringstream fault;
  try {
    const Outcome site = solve(1);
    const Outcome image = solve(-1);
    const auto check = [&](const char *what, double error, double size, double noise) {
      if (!(error <= size + noise))
        fault << what << " is off by " << error << ", not " << size << " + " << noise << "; ";
    };
    const double noise = 100 * site.last_digit;
    const double range = largest_of(site.pressure);
    check("the mirrored flux", largest_gap(site.flux, image.flux), 1e-7 * largest_of(site.flux),
          flux_noise(site));
    // The solve is relative to the pressure at an end, however little of that reaches the cells.
    check("the mirrored pressure", largest_gap(site.pressure, image.pressure), 1e-7 * range,
          noise + 1e-11 * drop_);
    check("the budget", site.imbalance, 1e-10 * site.throughput, 1e-10 * flux_noise(site));
    check("the stored pressure", site.level_error, 1e-8 * range, noise);
  } catch (const std::exception &error) {
    fault << error.what() << "; ";
  }
  if (fault.tellp() > 0) {
    fault << up_ + 1 << "D, order " << order_ << (is_single_ ? ", single" : "") << ", K "
          << permeability_;
    for (const Block &block : blocks_) fault << " " << block.permeability;
    fault << ", aspect ratio " << axes_[0][1] / (axes_[up_][1] - axes_[up_][0]) << ", ripple "
          << ripple_ << ", " << std::ranges::count(has_pond_, true) << " columns of pond, lid "
          << lid_ << ", ends " << ends_[0] << " " << ends_[1] << ", " << wells_.size()
          << " wells, step " << step_;
  }
  return fault.str();
}

}  // namespace support
