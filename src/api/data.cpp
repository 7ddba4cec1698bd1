// The C calls that set quantities and wells.
#include "api/arguments.hpp"
#include "api/call.hpp"

using namespace sdhdg;
using namespace sdhdg::api;

namespace {

Setting new_setting(const Problem &problem, int quantity, int tag, int components,
                    Setting::Form form) {
  const Quantity &known = find_quantity(quantity);
  known.check_components(components, problem.mesh().dim);
  return {&known, tag, components, form, {}};
}

}  // namespace

int sdhdg_set_constant(sdhdg_solver *solver, int quantity, int tag, int components,
                       const double *value) {
  return collective_call(solver, __func__, [&] {
    Problem &problem = solver->model.problem();
    Setting setting = new_setting(problem, quantity, tag, components, Setting::Form::constant);
    problem.set(std::move(setting), required_array(value, 1, components, "value"));
  });
}

int sdhdg_set_array(sdhdg_solver *solver, int quantity, int tag, int components, sdhdg_index count,
                    const double *values) {
  return collective_call(solver, __func__, [&] {
    Problem &problem = solver->model.problem();
    Setting setting = new_setting(problem, quantity, tag, components, Setting::Form::array);
    check_count(count, "count");
    problem.set(std::move(setting), required_array(values, count, components, "values"));
  });
}

int sdhdg_set_callback(sdhdg_solver *solver, int quantity, int tag, int components,
                       sdhdg_callback callback, void *user) {
  return collective_call(solver, __func__, [&] {
    Problem &problem = solver->model.problem();
    Setting setting = new_setting(problem, quantity, tag, components, Setting::Form::callback);
    setting.callback = &required(callback, "callback");
    setting.user = user;
    problem.set(std::move(setting), {});
  });
}

int sdhdg_unset(sdhdg_solver *solver, int quantity, int tag) {
  return collective_call(solver, __func__, [&] { solver->model.problem().unset(quantity, tag); });
}

int sdhdg_set_well(sdhdg_solver *solver, int well, sdhdg_index point_count, const double *points) {
  return collective_call(solver, __func__, [&] {
    Problem &problem = solver->model.problem();
    const int dim = problem.mesh().dim;
    check_count(point_count, "point_count");
    const auto coordinates = required_array(points, point_count, dim, "points");
    check_finite(coordinates, "points");
    std::vector<Vec3> path;
    for (Index i = 0; i < point_count; ++i)
      path.push_back(to_vec3(row(coordinates, i, dim).data(), dim));
    problem.set_well(well, path);
  });
}

int sdhdg_set_well_rate(sdhdg_solver *solver, int well, double rate) {
  return collective_call(solver, __func__,
                         [&] { solver->model.problem().set_well_rate(well, rate); });
}
