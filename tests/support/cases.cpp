#include "support/cases.hpp"

#include <cmath>
#include <fstream>
#include <numbers>
#include <sstream>
#include <stdexcept>

namespace support {
namespace {

constexpr double pi = std::numbers::pi;

/// The outward normal of the side of a box that holds a point inside a facet.
Point side_normal(const Point &x, const Point &upper, int dim) {
  Point normal{};
  for (int i = 0; i < dim - 1; ++i) {
    if (std::abs(x[i]) < 1e-12) normal[i] = -1;
    if (std::abs(x[i] - upper[i]) < 1e-12) normal[i] = 1;
  }
  return normal;
}

}  // namespace

std::vector<int> present_tags(const Handle &handle, const std::vector<int> &candidates) {
  std::vector<int> tags;
  for (const int tag : candidates) {
    sdhdg_index count = 0;
    if (sdhdg_get_facet_count(handle, tag, &count) == SDHDG_OK) tags.push_back(tag);
  }
  return tags;
}

std::vector<int> stokes_side_tags(const Handle &handle) {
  return present_tags(handle, {tag::stokes_left, tag::stokes_right, tag::stokes_sides});
}

std::vector<int> darcy_side_tags(const Handle &handle) {
  return present_tags(handle, {tag::darcy_left, tag::darcy_right, tag::darcy_sides});
}

void Exact::set_on(Handle &handle) const {
  const int dim = handle.dim();
  handle.set(SDHDG_VISCOSITY, SDHDG_ALL, viscosity);
  handle.set(SDHDG_MOBILITY, SDHDG_ALL, mobility);
  handle.set(SDHDG_SLIP_FRICTION, SDHDG_ALL, friction);
  if (force) handle.set_vector_field(SDHDG_BODY_FORCE, tag::stokes, force);
  if (source) handle.set_scalar_field(SDHDG_SOURCE, SDHDG_ALL, source);
  handle.set_vector_field(SDHDG_BC_VELOCITY, SDHDG_ALL, stokes_velocity);
  handle.set_scalar_field(SDHDG_BC_FLUX, SDHDG_ALL,
                          [dim, upper = far_corner, u = darcy_velocity](const Point &x) {
                            const Point normal = side_normal(x, upper, dim);
                            return normal[0] * u(x)[0] + normal[1] * u(x)[1];
                          });
  handle.set_scalar_field(SDHDG_BC_PRESSURE, tag::darcy_bottom, darcy_pressure);
}

std::array<double, 4> Exact::errors(const Handle &handle) const {
  return {handle.velocity_error(stokes_velocity, SDHDG_STOKES),
          handle.pressure_error(stokes_pressure, SDHDG_STOKES),
          handle.velocity_error(darcy_velocity, SDHDG_DARCY),
          handle.pressure_error(darcy_pressure, SDHDG_DARCY)};
}

Exact manufactured(int dim, double mu, double kappa) {
  const Point along = dim == 2 ? Point{1, 0, 0} : Point{std::cos(pi / 6), std::sin(pi / 6), 0};
  const auto phase = [along](const Point &x) { return pi * (along[0] * x[0] + along[1] * x[1]); };
  const auto scalar = [=](double factor) {
    return [=](const Point &x) { return factor * std::cos(phase(x)) * std::exp(x[dim - 1] / 2); };
  };
  const auto vector = [=](double level, double up) {
    return [=](const Point &x) {
      const double growth = std::exp(x[dim - 1] / 2);
      const double sine = level * std::sin(phase(x)) * growth;
      Point value = {along[0] * sine, along[1] * sine, 0};
      value[dim - 1] = up * std::cos(phase(x)) * growth;
      return value;
    };
  };
  const double pressure = (kappa * mu - 2) / (kappa * pi);
  const double laplace = 0.25 - pi * pi;
  return {mu,
          kappa,
          mu * (1 + 4 * pi * pi) / 2,
          vector(-1 / (2 * pi * pi), 1 / pi),
          scalar(pressure),
          vector(-2, 1 / pi),
          scalar(-2 / (kappa * pi)),
          vector(mu * laplace / (2 * pi * pi) - pressure * pi, -mu * laplace / pi + pressure / 2),
          scalar(1 / (2 * pi) - 2 * pi)};
}

Exact channel(int dim, double mu, double kappa, double gamma) {
  constexpr double depth = 0.5;
  const double slip = depth * depth / (2 * (mu + gamma * depth));
  const auto pressure = [](const Point &x) { return -x[0]; };
  const auto profile = [=](const Point &x) {
    const double y = x[dim - 1] - 0.5;
    return Point{slip * (1 + gamma * y / mu) - y * y / (2 * mu), 0, 0};
  };
  return {mu,       kappa,    gamma,
          profile,  pressure, [=](const Point &) { return Point{kappa, 0, 0}; },
          pressure, {},       {}};
}

double PulsingChannel::amplitude(double time) { return 2 + std::sin(3 * time); }

void PulsingChannel::set_on(Handle &handle, bool varying) {
  const int dim = handle.dim();
  const Exact steady = channel(dim, 0.5, 0.2, 3);
  const auto slope = [](double time) { return 3 * std::cos(3 * time); };
  const ScalarField density = [varying](const Point &x) { return varying ? 4 + 3 * x[0] : 4; };
  const ScalarField storage = [varying](const Point &x) { return varying ? 1 + x[1] : 1; };
  const auto set = [&](int quantity, int tag, int components,
                       const std::function<double(const Point &, double)> &first) {
    handle.set_field(quantity, tag, components,
                     [=](const Point &x, sdhdg_index, double time, double *values) {
                       std::fill_n(values, components, 0.0);
                       values[0] = first(x, time);
                     });
  };
  const auto velocity = [=](const Point &x, double t) {
    return amplitude(t) * steady.stokes_velocity(x)[0];
  };
  const auto pressure = [=](const Point &x, double t) {
    return amplitude(t) * steady.darcy_pressure(x);
  };
  steady.set_on(handle);
  handle.set_scalar_field(SDHDG_DENSITY, SDHDG_ALL, density);
  handle.set_scalar_field(SDHDG_STORAGE, SDHDG_ALL, storage);
  set(SDHDG_BODY_FORCE, tag::stokes, dim, [=](const Point &x, double t) {
    return density(x) * slope(t) * steady.stokes_velocity(x)[0];
  });
  set(SDHDG_SOURCE, SDHDG_ALL, 1,
      [=](const Point &x, double t) { return storage(x) * slope(t) * steady.darcy_pressure(x); });
  set(SDHDG_BC_VELOCITY, SDHDG_ALL, dim, velocity);
  set(SDHDG_BC_PRESSURE, SDHDG_ALL, 1, pressure);
  set(SDHDG_INITIAL_VELOCITY, SDHDG_ALL, dim, velocity);
  set(SDHDG_INITIAL_PRESSURE, SDHDG_ALL, 1, pressure);
}

std::array<double, 2> PulsingChannel::errors(const Handle &handle) {
  const Exact steady = channel(handle.dim(), 0.5, 0.2, 3);
  double time = 0;
  handle.ok(sdhdg_get_time(handle, &time));
  const double size = amplitude(time);
  return {handle.velocity_error(
              [&](const Point &x) {
                return Point{size * steady.stokes_velocity(x)[0], 0, 0};
              },
              SDHDG_STOKES),
          handle.pressure_error([&](const Point &x) { return size * steady.darcy_pressure(x); },
                                SDHDG_DARCY)};
}

void take_step(Handle &handle, double size) {
  handle.ok(sdhdg_begin_step(handle, size));
  handle.solve();
  handle.ok(sdhdg_accept_step(handle));
}

void set_stirred(Handle &handle) {
  const int dim = handle.dim();
  handle.set(SDHDG_VISCOSITY, SDHDG_ALL, 0.1);
  handle.set(SDHDG_MOBILITY, tag::darcy, 0.01);
  handle.set(SDHDG_SLIP_FRICTION, SDHDG_ALL, 5);
  handle.set(SDHDG_SOURCE, tag::darcy, 0.1);
  handle.set_vector_field(SDHDG_BODY_FORCE, tag::stokes, [dim](const Point &x) {
    return dim == 2 ? Point{x[1], -2 * x[0], 0} : Point{x[2], -x[0], 2 * x[1]};
  });
  handle.set_vector(SDHDG_BC_TRACTION, tag::stokes_top, {});
  handle.set(SDHDG_BC_PRESSURE, tag::darcy_bottom, -0.05);
}

void set_surface(Handle &handle) {
  handle.set(SDHDG_VISCOSITY, SDHDG_ALL, 0.1);
  handle.set_scalar_field(SDHDG_MOBILITY, tag::darcy, [](const Point &p) {
    const auto [x, y, z] = p;
    const double wave = std::sin(10 * pi * x) * std::cos(20 * pi * y * y) +
                        std::pow(std::cos(6.4 * pi * x), 2) * std::sin(9.2 * pi * y);
    return 700 * (1 + 0.5 * wave) + 100;
  });
  handle.set(SDHDG_SLIP_COEFFICIENT, SDHDG_ALL, 0.5 / std::sqrt(0.1));
  handle.set_vector_field(SDHDG_BC_VELOCITY, tag::stokes_left, [](const Point &x) {
    return Point{x[1] * (1.5 - x[1]) / 5, 0, 0};
  });
  handle.set_vector(SDHDG_BC_TRACTION, tag::stokes_right, {});
  handle.set(SDHDG_BC_SLIP, tag::stokes_top, 0);
  handle.set(SDHDG_BC_PRESSURE, tag::darcy_bottom, -0.05);
}

std::vector<Row> read_table(const std::string &name) {
  std::ifstream file(data_path(name));
  std::vector<std::string> columns;
  std::vector<Row> rows;
  for (std::string line; std::getline(file, line);) {
    std::istringstream fields(line.ends_with('\r') ? line.substr(0, line.size() - 1) : line);
    const bool is_header = columns.empty();
    if (!is_header) rows.emplace_back();
    std::size_t column = 0;
    for (std::string field; std::getline(fields, field, ','); ++column) {
      if (is_header) {
        columns.push_back(field);
      } else if (!field.empty()) {
        rows.back()[columns.at(column)] = field;
      }
    }
  }
  if (rows.empty()) throw std::runtime_error("no rows in " + name);
  return rows;
}

}  // namespace support
