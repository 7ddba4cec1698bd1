#include "wells/indices.hpp"

#include <numbers>
#include <numeric>
#include <utility>

namespace sdhdg {
namespace {

/// Of ln(equivalent radius / radius) + skin.
constexpr double least_resistance = 0.1;
/// A bore's whole resistance is about 10, so these shortfalls cost 0.3%, 2% and 10% of its
/// drawdown.
constexpr double slight_shortfall = 0.03;
constexpr double notable_shortfall = 0.2;
constexpr double greatest_shortfall = 1;
/// A ring that leaves more than this share of the shortfall is not worth having.
constexpr double ring_gain = 0.8;
/// Each ring is this much wider than the last, and the first than the bore.
constexpr double ring_growth = 1.5;
constexpr std::size_t most_rings = 8;
/// A strand feeds no ground that conducts this much better than that on the path beside it, since
/// the bore does not reach it.
constexpr double foreign_contrast = 3;
/// Of a simplex's height: a bore that runs along a periodic side nearer than this is in it.
constexpr double seam_margin = 0.01;

/// The mobility of the ground beside a stretch of the path.
double greatest_radial(std::span<const Stratum> strata, const Stratum &stretch) {
  double most = 0;
  const double margin = 1e-6 * (stretch.end - stretch.begin);
  for (const Stratum &stratum : strata) {
    if (stratum.begin < stretch.end - margin && stratum.end > stretch.begin + margin)
      most = std::max(most, stratum.radial);
  }
  return most;
}

}  // namespace

Mat3 WellIndices::stated_mobility(Id simplex) const {
  const Sample given = data_.conductivity[simplex];
  const Sample viscosity =
      given.quantity->id == SDHDG_PERMEABILITY ? data_.viscosity[simplex] : Sample{};
  const Quadrature &rule = cells_.element.cell_rule;
  const bool varies = given.varies() || viscosity.varies();
  Mat3 mean{};
  for (int q = 0; q < (varies ? rule.size() : 1); ++q) {
    const double weight = (varies ? rule.weights[q] : 1) / (viscosity ? viscosity.scalar(q) : 1);
    const Mat3 tensor = given.tensor(q, cells_.mesh.dim);
    for (int i = 0; i < 3; ++i) mean[i] = mean[i] + weight * tensor[i];
  }
  if (cells_.mesh.height_gradients.empty()) return mean;
  const Mat3 map = {Vec3{1, 0, 0}, {0, 1, 0}, cells_.mesh.height_gradients[simplex]};
  Mat3 stated{};
  for (int i = 0; i < 3; ++i) stated[i] = 1 / map[2][2] * (map * (mean * map[i]));
  return stated;
}

/// Each has the mobilities of the whole bore, whatever its piece's share.
std::vector<Stratum> WellIndices::strata_of(std::span<const Perforation> pieces) const {
  std::vector<Stratum> strata;
  for (const Perforation &piece : pieces) {
    Stratum &stratum = strata.emplace_back(Stratum{piece.begin, piece.end});
    const Mat3 mobility = stated_mobility(piece.simplex);
    if (mobility == Mat3{}) continue;
    const Metric metric(mobility, cells_.mesh.dim);
    const double stretch = norm(metric(piece.direction));
    stratum.radial = metric.size() * stretch;
    stratum.axial = metric.size() * std::pow(metric.bore_scale(piece.direction), 2) / stretch;
  }
  return strata;
}

void WellIndices::follow_wells() {
  const bool is_constant = cells_.options.constant_face_flux;
  if (std::exchange(constant_face_flux_, is_constant) != is_constant) bores_.clear();
  std::erase_if(bores_, [&](const auto &entry) {
    const auto well = problem_.wells().find(entry.first);
    return well == problem_.wells().end() || well->second.serial != entry.second.serial;
  });
  for (const auto &[number, well] : problem_.wells()) {
    if (!well.has_bore()) continue;
    if (!bores_.contains(number))
      bores_[number] = {well.serial, {lay_out(cells_, number, well, 0, 1)}};
    bores_[number].in_use = 0;
  }
}

void WellIndices::guess() {
  if (revision_ == problem_.well_revision()) return;
  revision_ = none;
  follow_wells();
  connections_.clear();
  for (const auto &[number, bore] : bores_) {
    for (const Perforation &piece : perforations_of(bore.layouts[0]))
      connections_.push_back({piece.simplex, number});
  }
  merge_connections(connections_);
}

void WellIndices::update(bool has_new_coefficients, ThreadPool &pool) {
  if (!cells_.communicator.any(has_new_coefficients) && revision_ == problem_.well_revision() &&
      constant_face_flux_ == cells_.options.constant_face_flux)
    return;
  revision_ = none;
  follow_wells();
  std::vector<int> open;  // the wells that may yet need a wider ring
  for (const auto &entry : bores_) open.push_back(entry.first);
  while (!open.empty()) {
    calibrate_all(open, pool);
    std::erase_if(open, [&](int number) { return settle(number, bores_[number]); });
    for (const int number : open) widen(number, bores_[number]);
  }
  connections_.clear();
  for (const auto &[number, bore] : bores_) connect(number, bore, connections_);
  merge_connections(connections_);
  is_reviewed_ = false;
  revision_ = problem_.well_revision();
}

void WellIndices::calibrate_all(std::span<const int> wells, ThreadPool &pool) {
  std::vector<Passage *> open;
  std::vector<Id> open_cells;
  for (const int number : wells) {
    Bore &bore = bores_[number];
    for (Passage &passage : bore.layouts[bore.in_use].passages) {
      double length = 0;
      for (const Perforation &piece : passage.perforations) length += piece.end - piece.begin;
      Mat3 mobility{};
      for (const Perforation &piece : passage.perforations) {
        const Mat3 own = stated_mobility(piece.simplex);
        for (int i = 0; i < 3; ++i)
          mobility[i] = mobility[i] + (piece.end - piece.begin) / length * own[i];
      }
      const Metric metric = mobility == Mat3{} ? Metric() : Metric(mobility, cells_.mesh.dim);
      if (!metric.has_shape_of(passage.metric)) passage.calibration = {};
      passage.metric = metric;
      if (mobility == Mat3{}) continue;
      open.push_back(&passage);
      open_cells.push_back(passage.cell);
    }
  }
  const Patches patches(cells_.domain, open_cells, [&](Id s) { return stated_mobility(s); });
  pool.for_each(count_of(open), [&](Id i, int /*thread*/) {
    Passage &passage = *open[i];
    const std::vector<PatchSimplex> patch = patches.around(passage.cell);
    std::vector<Contrast> contrasts =
        contrasts_in(patch, passage.metric, passage.strands.direction, cells_.mesh.dim);
    if (!passage.calibration.pressure.empty() && contrasts == passage.contrasts) return;
    Calibration found = calibrate(cells_.element, patch, contrasts, passage.metric, passage.strands,
                                  constant_face_flux_);
    if (!std::isfinite(found.pressure[0][0]) || !(found.inside > 0)) {
      fail(SDHDG_ERROR_ACCURACY, "no well index was found for ",
           cells_.describe(passage.perforations[0].simplex),
           "; the cells round it are too flat, so move the well or mend them");
    }
    if (passage.strands.offsets.size() == 1) {
      double length = 0;
      for (const Perforation &piece : passage.perforations)
        length = std::max(length, piece.end - passage.perforations[0].begin);
      passage.survey = survey(cells_.element, patch, contrasts, passage.strands,
                              cells_.mesh.dim == 3 ? length : 0);
    }
    passage.calibration = std::move(found);
    passage.contrasts = std::move(contrasts);
  });
}

double WellIndices::resistance(const Well &well, const Passage &passage,
                               const Perforation &piece) const {
  const double *pressure =
      passage.calibration.pressure[piece.simplex - cells_.mesh.cell_simplices[passage.cell]];
  const double on_piece = std::inner_product(pressure, pressure + cells_.element.pressure_size,
                                             piece.moments.begin(), 0.0);
  const double radius = well.radius * passage.metric.bore_scale(piece.direction);
  const Vec3 middle =
      passage.metric((piece.from - passage.strands.origin) + 0.5 * (piece.to - piece.from));
  return well.skin - on_piece - std::log(radius) +
         image_resistance(passage.calibration.mirrors, cells_.mesh.dim, middle,
                          radius * std::exp(-std::min(well.skin, 0.0)), std::exp(-on_piece));
}

/// What the pieces lack of the least resistance, as a mean by their conductance.
double WellIndices::shortfall(const Well &well, const Layout &layout) const {
  std::array<double, 2> sums{};
  for (const Passage &passage : layout.passages) {
    if (passage.calibration.pressure.empty()) continue;
    for (const Perforation &piece : passage.perforations) {
      const double weight = passage.metric.size() * piece.share * (piece.end - piece.begin);
      sums[0] += weight;
      sums[1] += weight * std::max(0.0, least_resistance - resistance(well, passage, piece));
    }
  }
  cells_.communicator.reduce(sums, Reduction::sum);
  return sums[0] > 0 ? sums[1] / sums[0] : 0;
}

/// Returns whether the search for a layout is over.
bool WellIndices::settle(int number, Bore &bore) const {
  const Well &well = problem_.wells().at(number);
  const double found = shortfall(well, bore.layouts[bore.in_use]);
  if (found <= slight_shortfall) return true;
  if (bore.in_use == 0 || found < ring_gain * bore.shortfall) {
    bore.best = bore.in_use;
    bore.shortfall = found;
  }
  if (bore.in_use < most_rings && (bore.best == bore.in_use || bore.shortfall > notable_shortfall))
    return false;
  bore.in_use = bore.best;
  if (bore.shortfall <= greatest_shortfall) return true;
  fail(SDHDG_ERROR_DATA, "no positive well index was found for well ", number, ", with radius ",
       well.radius, " and skin ", well.skin,
       "; raise the skin, or make the cells round it less flat",
       constant_face_flux_ ? ", or set darcy_face_flux to polynomial" : "");
}

void WellIndices::widen(int number, Bore &bore) const {
  const Well &well = problem_.wells().at(number);
  ++bore.in_use;
  const double radius =
      well.radius * std::exp(-well.skin) * std::pow(ring_growth, static_cast<double>(bore.in_use));
  if (bore.in_use < bore.layouts.size() && bore.layouts[bore.in_use].ring_radius == radius) return;
  // The strands must be so close that the scheme sees a sheet. At order k it resolves a k-th of a
  // cell, whose least width across the path is about twice the shortest radius found on the path.
  double finest = HUGE_VAL;
  for (const Passage &passage : bore.layouts[0].passages) {
    if (passage.calibration.pressure.empty()) continue;
    for (const Perforation &piece : passage.perforations)
      finest =
          std::min(finest, well.radius * std::exp(resistance(well, passage, piece) - well.skin));
  }
  finest = cells_.communicator.reduce(finest, Reduction::min);
  const int strands = 8 * static_cast<int>(std::clamp(std::ceil(radius / finest / 8), 1.0, 8.0));
  bore.layouts.resize(bore.in_use);
  bore.layouts.push_back(lay_out(cells_, number, well, radius, strands));
}

/// At order 1 a simplex's pressure is that at its centroid.
Connection WellIndices::connection_of(int number, const Perforation &piece, double index) const {
  const int dim = cells_.mesh.dim;
  const SimplexGeometry stated = simplex_geometry(stated_corners(cells_.mesh, piece.simplex), dim);
  const Mat3 &jacobian = cells_.geometry[piece.simplex].jacobian;
  const Vec3 middle =
      jacobian * (0.5 * (stated.reference_point(piece.from) + stated.reference_point(piece.to)));
  const Vec3 centroid = 1.0 / (dim + 1) * (jacobian * Vec3{1, 1, dim - 2.0});
  return {piece.simplex,
          number,
          index,
          (piece.begin + piece.end) / 2,
          middle - piece.offset,
          cells_.element.order == 1 ? centroid : middle,
          piece.moments};
}

void WellIndices::connect(int number, const Bore &bore,
                          std::vector<Connection> &connections) const {
  const Communicator &communicator = cells_.communicator;
  const Well &well = problem_.wells().at(number);
  const Layout &layout = bore.layouts[bore.in_use];
  const bool is_ring = bore.in_use > 0;
  std::vector<Perforation> path = perforations_of(bore.layouts[0]);
  const std::vector<Stratum> beside =
      is_ring ? communicator.all_gather(strata_of(path)) : std::vector<Stratum>();

  std::vector<Connection> own;
  std::vector<Stratum> stretches;
  std::array<double, 2> sums{};  // of the conductance, and of that times its resistance
  for (const Passage &passage : layout.passages) {
    if (passage.calibration.pressure.empty()) continue;
    const std::vector<Stratum> strata = strata_of(passage.perforations);
    for (std::size_t i = 0; i < strata.size(); ++i) {
      const Perforation &piece = passage.perforations[i];
      const double radial = strata[i].radial;
      if (radial == 0 ||
          (is_ring && radial > foreign_contrast * greatest_radial(beside, strata[i])))
        continue;
      const double conductance = 2 * std::numbers::pi * radial * (piece.end - piece.begin) *
                                 piece.share * passage.calibration.inside;
      const double logarithm = std::max(resistance(well, passage, piece), least_resistance);
      own.push_back(connection_of(number, piece, conductance / logarithm));
      stretches.push_back(strata[i]);
      sums = {sums[0] + conductance, sums[1] + conductance * logarithm};
    }
  }
  communicator.reduce(sums, Reduction::sum);
  if (sums[0] == 0) {
    fail(SDHDG_ERROR_ILL_POSED, "the bore of well ", number,
         is_ring ? " is wider than the ground round it; check its radius and skin"
                 : " meets no ground that has a permeability; move it, or remove it");
  }

  if (cells_.mesh.dim == 3 && !is_ring) {
    const Screen screen{length_of(well.path), well.radius, well.skin,
                        well.radius * std::exp(sums[1] / sums[0] - well.skin)};
    std::ranges::copy(continue_path(cells_, well, screen.reach()), std::back_inserter(path));
    std::vector<Stratum> strata = strata_of(path);
    for (std::size_t i = 0; i < path.size(); ++i) {
      strata[i].radial *= path[i].share;
      strata[i].axial *= path[i].share;
    }
    const ScreenEnds ends(screen, communicator.all_gather(std::move(strata)));
    for (std::size_t i = 0; i < own.size(); ++i)
      own[i].index *= ends.gain(stretches[i].begin, stretches[i].end);
  }
  connections.insert(connections.end(), own.begin(), own.end());
}

/// Its calibration would take the side for a wall, with half a bore before it.
void WellIndices::require_off_seams(int number, const Seams &seams) const {
  const Mesh &mesh = cells_.mesh;
  for (const Perforation &piece : perforations_of(path_of(number))) {
    const Corners corners = stated_corners(mesh, piece.simplex);
    const SimplexGeometry geometry = simplex_geometry(corners, mesh.dim);
    for (int side = 0; side <= mesh.dim; ++side) {
      if (!std::ranges::binary_search(seams.facets, mesh.simplex_facets[piece.simplex][side], {},
                                      &SeamFacet::facet))
        continue;
      const Vec3 normal = unit(geometry.area_normal(side));
      const Vec3 &on_side = corners[side == 0 ? 1 : 0];
      if (std::abs(dot(normal, piece.direction)) > seam_margin ||
          dot(normal, on_side - piece.from) > seam_margin * dot(normal, on_side - corners[side]))
        continue;
      fail(SDHDG_ERROR_UNSUPPORTED, "the bore of well ", number, " lies in a periodic side, at ",
           point_text(piece.from, mesh.dim), "; cut the period elsewhere, or move the well");
    }
  }
}

void WellIndices::mark(Conditions &conditions) const {
  for (const auto &entry : bores_) require_off_seams(entry.first, conditions.seams);
  const Id first_port = count_of(conditions.ports);
  for (const auto &entry : bores_) conditions.ports.push_back({Port::bore, entry.first});
  conditions.bore_links.clear();
  for (const Connection &connection : connections_) {
    const auto port = std::lower_bound(conditions.ports.begin() + first_port,
                                       conditions.ports.end(), Port{Port::bore, connection.well});
    conditions.bore_links.push_back(
        {connection.simplex, static_cast<Id>(port - conditions.ports.begin())});
  }
}

}  // namespace sdhdg
