#include "results/norms.hpp"

#include <algorithm>
#include <limits>

#include "core/host.hpp"
#include "element/quadrature.hpp"
#include "results/faces.hpp"
#include "results/fields.hpp"

namespace sdhdg {
namespace {

constexpr int points_per_callback = 16384;

double square(double x) { return x * x; }

std::vector<Id> simplices_in(const Domain &domain, int region) {
  std::vector<Id> simplices;
  for (Id simplex = 0; simplex < domain.mesh.simplex_count(); ++simplex) {
    if (region == SDHDG_ALL || domain.simplex_region[simplex] == region) {
      simplices.push_back(simplex);
    }
  }
  return simplices;
}

int component_count(const ExactField &exact, int dim) {
  return exact.field == SDHDG_FIELD_VELOCITY ? dim : 1;
}

/// [simplex][quadrature point][component]
std::vector<double> exact_values(const Solution &solution, const ExactField &exact,
                                 std::span<const Id> simplices, const Quadrature &rule) {
  const Mesh &mesh = solution.domain->mesh;
  const int components = component_count(exact, mesh.dim);
  const Index count = Index{count_of(simplices)} * rule.size();
  std::vector<double> values(count * components);
  if (exact.callback == nullptr) return values;

  std::vector<double> points(count * mesh.dim);
  std::vector<Index> entities;
  entities.reserve(count);
  for (const Id simplex : simplices) {
    const SimplexGeometry geometry = simplex_geometry(mesh, simplex);
    for (const Vec3 &xi : rule.points) {
      store_row(points, count_of(entities), mesh.dim, geometry.point(xi));
      entities.push_back(mesh.cell_number(mesh.simplex_cell[simplex]) + exact.index_base);
    }
  }
  std::ranges::fill(values, std::numeric_limits<double>::quiet_NaN());
  const int status = call_host(exact.callback, exact.user, count, points.data(), entities.data(),
                               solution.time, values.data());
  if (status != 0) fail(SDHDG_ERROR_CALLBACK, "the callback `exact` returned ", status);
  for (Index i = 0; i < count * components; ++i) {
    if (std::isfinite(values[i])) continue;
    const Vec3 point = to_vec3(row(points, i / components, mesh.dim).data(), mesh.dim);
    fail(SDHDG_ERROR_DATA, "the callback `exact` left ", values[i], " at ",
         point_text(point, mesh.dim), " in cell ", entities[i / components], "; it must set ",
         components, " finite value(s) at every point");
  }
  return values;
}

/// Coefficients of a polynomial on a facet.
using Trace = std::array<double, max_facet_basis_size>;

/// Gives u.n on a simplex's facets, with n pointing out of it.
class NormalTraces {
 public:
  explicit NormalTraces(const Solution &solution)
      : mesh_(solution.domain->mesh),
        fields_(solution),
        cell_size_(solution.velocity_size()),
        facet_size_(solution.facet_size()),
        restriction_(Index{mesh_.dim + 1} * facet_size_ * cell_size_) {
    const Quadrature rule = quadrature(mesh_.dim - 1, 2 * solution.order);
    const Basis basis(mesh_.dim, solution.order);
    const auto facet_values = basis_table(Basis(mesh_.dim - 1, solution.order), rule.points);
    std::array<double, max_basis_size> values{};
    for (int side = 0; side <= mesh_.dim; ++side) {
      for (int q = 0; q < rule.size(); ++q) {
        basis.evaluate(point_on_side(mesh_.dim, side, rule.points[q]), values.data());
        for (int m = 0; m < facet_size_; ++m) {
          const double weight = rule.weights[q] * row(facet_values, q, facet_size_)[m];
          const auto entries = row(restriction_, side * facet_size_ + m, cell_size_);
          for (int j = 0; j < cell_size_; ++j) entries[j] += weight * values[j];
        }
      }
    }
  }

  [[nodiscard]] Trace outward(Id simplex, Id facet) const {
    const int side = mesh_.side_of(simplex, facet);
    const Vec3 area_normal = simplex_geometry(mesh_, simplex).area_normal(side);
    const Vec3 normal = (1 / norm(area_normal)) * area_normal;
    Trace trace{};
    for (int m = 0; m < facet_size_; ++m) {
      const auto entries = row(restriction_, side * facet_size_ + m, cell_size_);
      trace[m] = dot(fields_.velocity(simplex, entries.data()), normal);
    }
    return trace;
  }

 private:
  const Mesh &mesh_;
  Fields fields_;
  int cell_size_;
  int facet_size_;
  std::vector<double> restriction_;  // [side][facet function][cell function]
};

/// The integral over a facet of (the sum of its two outward traces - the prescribed jump)^2.
double squared_jump(const Solution &solution, Id facet, const Trace &first, const Trace &second) {
  const Domain &domain = *solution.domain;
  const int size = solution.facet_size();
  const Id rim = domain.rim_index[facet];
  double mean = 0;
  for (int m = 0; m < size; ++m) {
    const double prescribed = rim == none ? 0 : row(solution.rim_flux_jump, rim, size)[m];
    mean += square(first[m] + second[m] - prescribed);
  }
  return facet_geometry(domain.mesh, facet).area * mean;
}

}  // namespace

double l2_error(const Solution &solution, int region, const ExactField &exact) {
  const Mesh &mesh = solution.domain->mesh;
  const Fields fields(solution);
  const int components = component_count(exact, mesh.dim);
  // The error's leading term has degree k + 1; this also integrates the square of the next.
  const Quadrature rule = quadrature(mesh.dim, 2 * solution.order + (exact.callback ? 4 : 0));
  const std::vector<double> table = basis_table(Basis(mesh.dim, solution.order), rule.points);
  const std::vector<Id> simplices = simplices_in(*solution.domain, region);
  const std::size_t batch_size = std::max(1, points_per_callback / rule.size());

  double sum = 0;
  for (std::size_t begin = 0; begin < simplices.size(); begin += batch_size) {
    const auto batch =
        std::span(simplices).subspan(begin, std::min(batch_size, simplices.size() - begin));
    const std::vector<double> values = exact_values(solution, exact, batch, rule);
    auto value = values.begin();
    for (const Id simplex : batch) {
      double mean = 0;
      for (int q = 0; q < rule.size(); ++q) {
        const double *basis = row(table, q, solution.velocity_size()).data();
        const Vec3 own = exact.field == SDHDG_FIELD_VELOCITY
                             ? fields.velocity(simplex, basis)
                             : Vec3{fields.pressure(simplex, basis)};
        for (int i = 0; i < components; ++i) mean += rule.weights[q] * square(own[i] - *value++);
      }
      sum += simplex_geometry(mesh, simplex).volume * mean;
    }
  }
  return std::sqrt(solution.domain->communicator.sum(sum));
}

double divergence_defect(const Solution &solution, int region) {
  const Mesh &mesh = solution.domain->mesh;
  const Fields fields(solution);
  const Basis basis(mesh.dim, solution.order);
  const Quadrature rule = quadrature(mesh.dim, 2 * solution.order - 2);
  const std::vector<double> values = basis_table(basis, rule.points);
  std::vector<Vec3> gradients(values.size());
  for (int q = 0; q < rule.size(); ++q) {
    basis.differentiate(rule.points[q], row(gradients, q, basis.size()).data());
  }

  double sum = 0;
  for (const Id simplex : simplices_in(*solution.domain, region)) {
    const SimplexGeometry geometry = simplex_geometry(mesh, simplex);
    const auto integrals = row(solution.divergence, simplex, solution.pressure_size());
    for (int q = 0; q < rule.size(); ++q) {
      const Mat3 gradient =
          fields.velocity_gradient(simplex, geometry, row(gradients, q, basis.size()).data());
      const double wanted =
          expand(integrals, row(values, q, basis.size()).data()) / geometry.volume;
      sum += geometry.volume * rule.weights[q] *
             square(gradient[0][0] + gradient[1][1] + gradient[2][2] - wanted);
    }
  }
  return std::sqrt(solution.domain->communicator.sum(sum));
}

double normal_jump(const Solution &solution, int region) {
  const Domain &domain = *solution.domain;
  const Sharing &sharing = domain.part->facet_sharing;
  const NormalTraces traces(solution);
  double sum = 0;
  std::vector<Attached<Trace>> for_owners;
  for (Id facet = 0; facet < domain.mesh.facet_count(); ++facet) {
    const FacetPlace place = domain.facet_place[facet];
    if (is_boundary(place) || !touches(place, region)) continue;
    if (place == FacetPlace::interface && region != SDHDG_ALL) continue;
    const auto [first, second] = domain.mesh.facet_simplices[facet];
    if (second != none) {
      sum += squared_jump(solution, facet, traces.outward(first, facet),
                          traces.outward(second, facet));
    } else if (!sharing.owns(facet)) {
      for_owners.push_back({facet, traces.outward(first, facet)});
    }
  }
  for (const auto &[facet, remote] : sharing.swap(for_owners)) {
    const Trace own = traces.outward(domain.mesh.facet_simplices[facet][0], facet);
    sum += squared_jump(solution, facet, own, remote);
  }
  return std::sqrt(domain.communicator.sum(sum));
}

}  // namespace sdhdg
