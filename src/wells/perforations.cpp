#include "wells/perforations.hpp"

#include <numbers>

namespace sdhdg {
namespace {

/// Legs that turn by less than this from a passage's first one join it.
const double straight_enough = std::cos(15 * std::numbers::pi / 180);
/// Of a simplex: a shorter piece is the round-off of a screen that ends on its face. It could still
/// carry all the water, if the screen is in clay and the simplex in gravel.
constexpr double least_piece = 1e-7;

struct Leg {
  Vec3 from, to, offset;
  double begin;

  [[nodiscard]] Vec3 direction() const { return from == to ? Vec3{0, 0, 1} : unit(to - from); }
  [[nodiscard]] double length() const { return from == to ? 1 : norm(to - from); }
};

void add_pieces(const Cells &cells, const Leg &leg, std::span<const WellPiece> pieces, double share,
                std::vector<Perforation> &found) {
  const Vec3 step = leg.to - leg.from;
  for (const WellPiece &piece : pieces) {
    const SimplexGeometry geometry =
        simplex_geometry(stated_corners(cells.mesh, piece.simplex), cells.mesh.dim);
    const double fraction = piece.end - piece.begin;
    if (cells.mesh.dim == 3 && fraction < 0.5 &&
        fraction * norm(geometry.inverse * step) < least_piece)
      continue;
    const Vec3 from = leg.from + leg.offset + piece.begin * step;
    const Vec3 to = leg.from + leg.offset + piece.end * step;
    found.push_back({piece.simplex, from, to, leg.offset, leg.begin + piece.begin * leg.length(),
                     leg.begin + piece.end * leg.length(), share * piece.share, leg.direction(),
                     line_moments(cells.element, geometry, from, to)});
  }
}

void add_strand(const Cells &cells, const Leg &leg, double share, std::vector<Perforation> &found) {
  std::optional<double> gap;
  const auto pieces = cut_segment(
      *cells.domain.part, leg.from + leg.offset, leg.to + leg.offset,
      [&](Id simplex) { return !cells.domain.is_stokes(simplex); }, gap);
  add_pieces(cells, leg, pieces, share, found);
}

/// Its line has the mean direction of its pieces, and goes through their middle.
void aim(Passage &passage, double ring_radius, int strand_count) {
  const Perforation &first = passage.perforations[0];
  const Vec3 start = first.from - first.offset;
  Vec3 direction{};
  Vec3 middle{};
  double total = 0;
  for (const Perforation &piece : passage.perforations) {
    const double length = piece.share * (piece.end - piece.begin);
    direction = direction + length * piece.direction;
    middle =
        middle + length * ((piece.from - piece.offset - start) + 0.5 * (piece.to - piece.from));
    total += length;
  }
  passage.strands = {start + 1 / total * middle, unit(direction),
                     ring_offsets(unit(direction), ring_radius, strand_count)};
}

}  // namespace

std::vector<Vec3> ring_offsets(const Vec3 &direction, double radius, int count) {
  const auto [first, second] = axes_across(direction);
  std::vector<Vec3> offsets;
  for (int i = 0; i < count; ++i) {
    const double angle = 2 * std::numbers::pi * (i + 0.5) / count;
    offsets.push_back(radius * (std::cos(angle) * first + std::sin(angle) * second));
  }
  return offsets;
}

std::vector<Perforation> perforations_of(const Layout &layout) {
  std::vector<Perforation> all;
  for (const Passage &passage : layout.passages)
    all.insert(all.end(), passage.perforations.begin(), passage.perforations.end());
  return all;
}

double length_of(std::span<const Vec3> path) {
  double length = 0;
  for (std::size_t i = 1; i < path.size(); ++i) length += norm(path[i] - path[i - 1]);
  return length;
}

Layout lay_out(const Cells &cells, int number, const Well &well, double ring_radius,
               int strand_count) {
  const Mesh &mesh = cells.mesh;
  std::vector<Perforation> found;
  double begin = 0;
  for (int i = 0; i < leg_count(well.path); ++i) {
    Leg leg{well.path[i], leg_end(well.path, i), {}, begin};
    begin += leg.length();
    if (ring_radius == 0) {
      const auto is_porous = [&](Id simplex) { return !cells.domain.is_stokes(simplex); };
      add_pieces(cells, leg, cut_leg(*cells.domain.part, number, well.path, i, is_porous), 1,
                 found);
      continue;
    }
    for (const Vec3 &offset : ring_offsets(leg.direction(), ring_radius, strand_count)) {
      leg.offset = offset;
      add_strand(cells, leg, 1.0 / strand_count, found);
    }
  }

  std::ranges::stable_sort(found, {}, [&](const Perforation &piece) {
    return std::pair(mesh.simplex_cell[piece.simplex], piece.begin);
  });
  Layout layout{ring_radius, {}};
  for (const Perforation &piece : found) {
    const Id cell = mesh.simplex_cell[piece.simplex];
    const Passage *last = layout.passages.empty() ? nullptr : &layout.passages.back();
    if (last == nullptr || last->cell != cell ||
        dot(last->perforations[0].direction, piece.direction) < straight_enough)
      layout.passages.emplace_back().cell = cell;
    layout.passages.back().perforations.push_back(piece);
  }
  for (Passage &passage : layout.passages) aim(passage, ring_radius, strand_count);
  return layout;
}

std::vector<Perforation> continue_path(const Cells &cells, const Well &well, double distance) {
  const std::vector<Vec3> &path = well.path;
  const Vec3 before = path[0] - distance * unit(path[1] - path[0]);
  const Vec3 after = path.back() + distance * unit(path.back() - path[path.size() - 2]);
  std::vector<Perforation> found;
  add_strand(cells, {before, path[0], {}, -distance}, 1, found);
  add_strand(cells, {path.back(), after, {}, length_of(path)}, 1, found);
  return found;
}

}  // namespace sdhdg
