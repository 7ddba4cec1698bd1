#include "problem/samples.hpp"

#include <limits>

namespace sdhdg {
namespace {

/// Small enough for a batch to stay in the cache.
constexpr std::size_t batch_points = 2048;

bool same_values(const Sample &a, const Sample &b, int points) {
  if (a.quantity != b.quantity || a.components != b.components || a.stride != b.stride)
    return false;
  return std::equal(a.values, a.values + Index{a.varies() ? points : 1} * a.components, b.values);
}

[[noreturn]] void refuse_value(const Problem &problem, const Setting &setting, Index entity,
                               std::span<const double> value, const double *point) {
  const int dim = problem.mesh().dim;
  const char *kind = setting.quantity->on_cells() ? " in cell " : " on tagged facet ";
  fail(SDHDG_ERROR_DATA, point != nullptr ? "the callback for " : "", setting.quantity->name,
       " gives ", values_text(value),
       point != nullptr ? text(" at ", point_text(to_vec3(point, dim), dim)) : "",
       entity == none ? "" : text(kind, entity + problem.options().index_base), "; it ",
       setting.quantity->fault(value, dim));
}

/// The tensor J K J^T / det J, with which a simplex passes the water that K passes through its
/// image in a flat cell. J leads back from there, so the last row of its inverse is `gradient`.
Mat3 on_tilted_simplex(const Mat3 &tensor, const Vec3 &gradient) {
  const Mat3 back{
      Vec3{1, 0, 0}, {0, 1, 0}, (1 / gradient[2]) * Vec3{-gradient[0], -gradient[1], 1}};
  Mat3 result{};
  for (int i = 0; i < 3; ++i) result[i] = gradient[2] * (back * (tensor * back[i]));
  return result;
}

}  // namespace

Mat3 Sample::tensor(int point, int dim) const {
  const double *v = at(point);
  Mat3 t{};
  for (int i = 0; i < dim; ++i) {
    if (components != dim * dim) {
      t[i][i] = v[components == 1 ? 0 : i];
      continue;
    }
    for (int j = 0; j < dim; ++j) t[i][j] = (v[i * dim + j] + v[j * dim + i]) / 2;
  }
  return t;
}

double Sample::largest(int points, int component) const {
  if (values == nullptr) return 0;
  double most = values[component];
  if (!varies()) return most;
  for (int q = 1; q < points; ++q) most = std::max(most, at(q)[component]);
  return most;
}

void Samples::read(const Problem &problem, const Cover &cover, const Sites &sites, double time) {
  if (cover.revision() == revision_ && !cover.has_callbacks()) return;
  revision_ = none;
  present_.items.clear();
  if (!cover.empty()) fill(present_, nullptr, problem, sites, time);
  revision_ = cover.revision();
}

void Samples::refresh(const Problem &problem, const Cover &cover, const Sites &sites, double time,
                      FunctionRef<void(Id item)> changed) {
  if (cover.revision() == revision_) return;
  next_.items.clear();
  if (!cover.empty()) fill(next_, &present_, problem, sites, time);
  for (Id item = 0; item < sites.count; ++item) {
    if (!same_values(present_.sample(item), next_.sample(item), sites.points)) changed(item);
  }
  std::swap(present_, next_);
  revision_ = cover.revision();
}

void Samples::keep(Store &store, Id index, std::span<const double> values, const Sites &sites) {
  Item &item = store.items[index];
  item.offset = std::ssize(store.values);
  const Slot slot = item.quantity->slot;
  if (sites.height_gradients.empty() ||
      (slot != Slot::conductivity && slot != Slot::storage && slot != Slot::source)) {
    store.values.insert(store.values.end(), values.begin(), values.end());
    return;
  }
  const Vec3 &gradient = sites.height_gradients[index];
  if (slot != Slot::conductivity) {
    for (const double value : values) store.values.push_back(gradient[2] * value);
    return;
  }
  const Sample given{item.quantity, values.data(), item.components, item.components};
  for (int point = 0; point < count_of(values) / given.components; ++point) {
    for (const Vec3 &entries : on_tilted_simplex(given.tensor(point, 3), gradient))
      store.values.insert(store.values.end(), entries.begin(), entries.end());
  }
  item.components = 9;
}

void Samples::fill(Store &store, const Store *earlier, const Problem &problem, const Sites &sites,
                   double time) {
  const int dim = problem.mesh().dim;
  store.items.assign(sites.count, {});
  store.values.clear();
  batch_.clear();
  const Setting *batched = nullptr;
  for (Id index = 0; index < sites.count; ++index) {
    const Source source = sites.source(index);
    if (source.setting == nullptr) continue;
    const Setting &setting = *source.setting;
    Item &item = store.items[index];
    item = {setting.quantity, std::ssize(store.values), setting.serial,
            static_cast<std::int16_t>(setting.components), false};
    if (setting.form != Setting::Form::callback) {
      const auto value = row(setting.values, source.entry, setting.components);
      const bool is_checked = setting.applied && setting.serial > problem.layout_revision();
      if (!is_checked && setting.quantity->fault(value, dim) != nullptr) {
        refuse_value(problem, setting, source.entity, value, nullptr);
      }
      if (!setting.is_placeholder.empty() && setting.is_placeholder[source.entry]) {
        fail(SDHDG_ERROR_DATA, setting.quantity->name, " gives ", values_text(value), " in cell ",
             source.entity + problem.options().index_base,
             ", which was a Stokes cell when that was set; if it is meant, set the array again");
      }
      keep(store, index, value, sites);
    } else if (earlier != nullptr && earlier->sample(index) &&
               earlier->items[index].serial == item.serial) {
      const Sample kept = earlier->sample(index);
      item.varies = kept.varies();
      item.components = static_cast<std::int16_t>(kept.components);
      store.values.insert(store.values.end(), kept.values,
                          kept.values + Index{item.varies ? sites.points : 1} * item.components);
    } else {
      if (!batch_.empty() &&
          (batched != &setting || batch_.size() * sites.points >= batch_points)) {
        run_callback(store, *batched, problem, sites, time);
      }
      batched = &setting;
      batch_.push_back(index);
    }
  }
  if (!batch_.empty()) run_callback(store, *batched, problem, sites, time);
}

void Samples::run_callback(Store &store, const Setting &setting, const Problem &problem,
                           const Sites &sites, double time) {
  const int dim = problem.mesh().dim;
  const int width = setting.components;
  const Index count = std::ssize(batch_) * sites.points;
  coordinates_.resize(count * dim);
  entities_.resize(count);
  // Values that the callback leaves unwritten are refused like any other NaN.
  results_.assign(count * width, std::numeric_limits<double>::quiet_NaN());
  for (Id i = 0; i < count_of(batch_); ++i) {
    sites.locate(batch_[i], row(coordinates_, i, Index{sites.points} * dim).data());
    const Index entity = sites.source(batch_[i]).entity;
    std::fill_n(row(entities_, i, sites.points).data(), sites.points,
                entity == none ? none : entity + problem.options().index_base);
  }
  const int status = call_host(setting.callback, setting.user, count, coordinates_.data(),
                               entities_.data(), time, results_.data());
  if (status != 0) {
    fail(SDHDG_ERROR_CALLBACK, "the callback for ", setting.quantity->name, " on ",
         setting.tag == SDHDG_ALL ? "SDHDG_ALL" : text("tag ", setting.tag), " returned ", status);
  }
  for (Index point = 0; point < count; ++point) {
    const auto value = row(results_, point, width);
    if (setting.quantity->fault(value, dim) == nullptr) continue;
    refuse_value(problem, setting, sites.source(batch_[point / sites.points]).entity, value,
                 row(coordinates_, point, dim).data());
  }
  for (Id i = 0; i < count_of(batch_); ++i) {
    const auto values = row(results_, i, Index{sites.points} * width);
    Item &item = store.items[batch_[i]];
    item.varies = !std::equal(values.begin() + width, values.end(), values.begin());
    keep(store, batch_[i], item.varies ? values : values.first(width), sites);
  }
  batch_.clear();
}

}  // namespace sdhdg
