#include "scheme/loads/reference_pressure.hpp"

#include "core/round_off.hpp"
#include "scheme/loads/periodic_drop.hpp"

namespace sdhdg {

void ReferencePressure::set_zero(const Spaces &spaces) {
  force.assign(spaces.pieces.count, {});
  datum.assign(spaces.pieces.count, 0);
  body_offset.assign(spaces.bodies.count, 0);
  given.assign(0, 0);
}

void ReferencePressure::add_to(const Spaces &spaces, Id simplex, double sign,
                               double *pressure) const {
  const ReferenceElement &e = spaces.element;
  const Id piece = spaces.pieces.of_simplex[simplex];
  const SimplexGeometry &geometry = spaces.cells.geometry[simplex];
  const Vec3 slope = transposed_times(geometry.jacobian, force[piece]);
  for (int n = 0; n < std::min(e.sides, e.pressure_size); ++n) {
    double mode = n == 0 ? datum[piece] + hydrostatic(spaces, piece, geometry.origin) : 0;
    for (int a = 0; a < e.dim; ++a) mode += slope[a] * e.coordinate_modes[a][n];
    pressure[n] += sign * mode;
  }
}

const ReferencePressure &ReferenceChooser::choose(const Problem &problem, const TimeTerms &time) {
  reference_.set_zero(spaces_);
  choose_force();
  fit_force_to_periods(spaces_, data_, reference_.force);
  reduce_given_pressures();
  choose_datum(problem, time);
  level_given_pressures();
  return reference_;
}

/// Free fluid is by far the more sensitive to round-off, so its force is the one taken out.
void ReferenceChooser::choose_force() {
  const Cells &cells = spaces_.cells;
  if (!cells.communicator.any(!data_.force.empty())) return;
  forces_.reset(2 * spaces_.pieces.count);
  for (Id simplex = 0; simplex < cells.mesh.simplex_count(); ++simplex) {
    forces_.include(2 * spaces_.pieces.of_simplex[simplex] + cells.region_of(simplex),
                    data_.force[simplex], spaces_.element.cell_rule.size());
  }
  forces_.finish(cells.communicator);
  for (Id piece = 0; piece < spaces_.pieces.count; ++piece)
    reference_.force[piece] =
        forces_.middle(2 * piece + (forces_.is_empty(2 * piece) ? darcy : stokes));
}

/// The row of ranges_ for a facet with a given pressure, or `none`.
Id ReferenceChooser::range_of(const RimFacet &facet) const {
  if (facet.kind->gives_darcy_pressure()) return spaces_.piece_of(facet);
  if (!facet.kind->is_open()) return none;
  return spaces_.pieces.count + 2 * spaces_.body_of(facet) + (facet.kind->is_bed ? 1 : 0);
}

void ReferenceChooser::reduce_given_pressures() {
  const ReferenceElement &e = spaces_.element;
  const Mesh &mesh = spaces_.cells.mesh;
  reference_.given.assign(std::ssize(spaces_.rim), e.facet_rule.size());
  noise_.assign(std::ssize(spaces_.rim), e.facet_rule.size());
  ranges_.assign(spaces_.pieces.count + 2 * spaces_.bodies.count, 2, -HUGE_VAL);
  for (Id r = 0; r < count_of(spaces_.rim); ++r) {
    const RimFacet &facet = spaces_.rim[r];
    if (range_of(facet) == none) continue;
    const Id piece = spaces_.piece_of(facet);
    const FacetGeometry &g = facet.geometry;
    const Sample given = data_.boundary[r];
    const bool is_traction = facet.kind->given == Given::traction;
    const bool at_centroid =
        spaces_.cells.options.hydrostatic_faces && !given.varies() && !is_traction;
    const Vec3 origin =
        at_centroid ? face_geometry(mesh, mesh.facet_face[facet.facet]).centroid : g.origin;
    // The water beside the face may be heavier than that which is taken out.
    const Vec3 excess = at_centroid ? mean_force(data_.force[facet.any_simplex()], e.cell_rule) -
                                          reference_.force[piece]
                                    : Vec3{};
    double size = 0;
    for (int i = 0; i < e.dim; ++i) {
      size += std::abs(reference_.force[piece][i]) *
              (std::abs(g.origin[i]) + std::abs(g.edges[0][i]) + std::abs(g.edges[1][i]) +
               std::abs(spaces_.cells.domain.part->origin[i]));
    }
    double *range = ranges_[range_of(facet)];
    for (int q = 0; q < e.facet_rule.size(); ++q) {
      const double pressure = is_traction ? -dot(given.vector(q), g.normal) : given.scalar(q);
      const Vec3 offset = g.offset(e.facet_rule.points[q]);
      const double value =
          pressure - reference_.hydrostatic(spaces_, piece, origin, at_centroid ? Vec3{} : offset) +
          dot(excess, (g.origin - origin) + offset);
      reference_.given[r][q] = value;
      noise_[r][q] = round_off::of_sum * (std::abs(pressure) + size);
      range[0] = std::max(range[0], value);
      range[1] = std::max(range[1], -value);
    }
  }
  spaces_.cells.communicator.reduce(ranges_.flat(), Reduction::max);
}

/// The least pressure on a body's open boundary, or infinity if it has none.
double ReferenceChooser::body_datum(Id body) const {
  const Id first = spaces_.pieces.count + 2 * body;
  return -ranges_[ranges_[first][1] > -HUGE_VAL ? first : first + 1][1];
}

void ReferenceChooser::choose_datum(const Problem &problem, const TimeTerms &time) {
  std::vector<double> &datum = reference_.datum;
  for (Id piece = 0; piece < spaces_.pieces.count; ++piece) datum[piece] = -ranges_[piece][1];
  for (Id body = 0; body < spaces_.bodies.count; ++body) {
    double &least = datum[spaces_.body_piece[body]];
    least = std::min(least, body_datum(body));
  }
  choose_bore_datum(problem);
  if (time.rate > 0 && std::ranges::count(datum, HUGE_VAL) > 0) choose_stored_datum(time);
  std::ranges::replace(datum, HUGE_VAL, 0.0);
  for (Id body = 0; body < spaces_.bodies.count; ++body) {
    if (body_datum(body) != HUGE_VAL)
      reference_.body_offset[body] = body_datum(body) - datum[spaces_.body_piece[body]];
  }
}

/// For the pieces that have no datum yet.
void ReferenceChooser::choose_bore_datum(const Problem &problem) {
  least_.assign(spaces_.pieces.count, HUGE_VAL);
  for (Id port = 0; port < spaces_.port_count(); ++port) {
    if (spaces_.conditions.ports[port].quantity != Port::bore) continue;
    const Well &well = problem.wells().at(spaces_.conditions.ports[port].tag);
    if (!well.pressure) continue;
    const Id piece = spaces_.pieces.of_port[port];
    least_[piece] = std::min(least_[piece],
                             *well.pressure - reference_.hydrostatic(spaces_, piece, well.path[0]));
  }
  take_least_where_unset();
}

void ReferenceChooser::take_least_where_unset() {
  for (Id piece = 0; piece < spaces_.pieces.count; ++piece) {
    if (reference_.datum[piece] == HUGE_VAL) reference_.datum[piece] = least_[piece];
  }
}

/// Likewise.
void ReferenceChooser::choose_stored_datum(const TimeTerms &time) {
  const Cells &cells = spaces_.cells;
  const ReferenceElement &e = spaces_.element;
  least_.assign(spaces_.pieces.count, HUGE_VAL);
  for (const Id simplex : cells.simplices[darcy]) {
    if (!operators_.stores(simplex)) continue;
    const Id piece = spaces_.pieces.of_simplex[simplex];
    const SimplexGeometry &geometry = cells.geometry[simplex];
    const double share = 1.0 / e.sides;
    const Vec3 centroid = geometry.jacobian * Vec3{share, share, e.dim == 3 ? share : 0};
    const double mean = row(time.pressure, simplex, e.pressure_size)[0];
    least_[piece] = std::min(
        least_[piece], mean - reference_.hydrostatic(spaces_, piece, geometry.origin, centroid));
  }
  cells.communicator.reduce(least_, Reduction::min);
  take_least_where_unset();
}

/// A value within round-off of the least or the greatest becomes exactly that, so a surface at one
/// head drives no flow along itself.
void ReferenceChooser::level_given_pressures() {
  for (Id r = 0; r < count_of(spaces_.rim); ++r) {
    const RimFacet &facet = spaces_.rim[r];
    if (range_of(facet) == none) continue;
    const double greatest = ranges_[range_of(facet)][0];
    const double least = -ranges_[range_of(facet)][1];
    const double datum = facet.kind->is_open() ? body_datum(spaces_.body_of(facet))
                                               : reference_.datum[spaces_.piece_of(facet)];
    for (int q = 0; q < noise_.columns(); ++q) {
      double &value = reference_.given[r][q];
      if (value - least <= noise_[r][q]) {
        value = least;
      } else if (greatest - value <= noise_[r][q]) {
        value = greatest;
      }
      value -= datum;
    }
  }
}

}  // namespace sdhdg
