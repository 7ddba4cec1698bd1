// The values of one slot at the points where the scheme needs them.
#pragma once

#include "core/memory.hpp"
#include "problem/cover.hpp"

namespace sdhdg {

/// The items to sample, simplices or rim facets, each with the same number of points.
struct Sites {
  Id count;
  int points;
  FunctionRef<Source(Id item)> source;
  /// Writes the item's [points][dim] coordinates.
  FunctionRef<void(Id item, double *coordinates)> locate;
  /// Those of the mesh, if the items are its simplices.
  std::span<const Vec3> height_gradients{};
};

/// One item's values.
struct Sample {
  const Quantity *quantity = nullptr;  // null where nothing is set
  const double *values = nullptr;
  int components = 0;
  int stride = 0;  // between points; 0 if all have the same value

  explicit operator bool() const { return quantity != nullptr; }
  [[nodiscard]] bool varies() const { return stride != 0; }
  [[nodiscard]] const double *at(int point) const { return values + Index{point} * stride; }
  /// The first component, or 0 where nothing is set.
  [[nodiscard]] double scalar(int point = 0) const { return values == nullptr ? 0 : *at(point); }
  [[nodiscard]] Vec3 vector(int point = 0) const {
    return values == nullptr ? Vec3{} : to_vec3(at(point), components);
  }
  /// A symmetric tensor from 1, dim or dim^2 components.
  [[nodiscard]] Mat3 tensor(int point, int dim) const;
  [[nodiscard]] double largest(int points, int component = 0) const;
};

class Samples {
 public:
  /// Reads a load: callbacks run every time. A failure leaves it empty.
  void read(const Problem &problem, const Cover &cover, const Sites &sites, double time);

  /// Reads a coefficient: a callback runs only where its setting is new. `changed` is told of each
  /// item whose values now differ. A failure changes nothing.
  void refresh(const Problem &problem, const Cover &cover, const Sites &sites, double time,
               FunctionRef<void(Id item)> changed);

  [[nodiscard]] bool empty() const { return present_.items.empty(); }
  [[nodiscard]] Sample operator[](Id item) const { return present_.sample(item); }

 private:
  struct Item {
    const Quantity *quantity = nullptr;
    Index offset = 0;
    Index serial = 0;
    std::int16_t components = 0;
    bool varies = false;
  };
  struct Store {
    LargeVector<Item> items;
    LargeVector<double> values;

    [[nodiscard]] Sample sample(Id item) const {
      if (items.empty() || items[item].quantity == nullptr) return {};
      const Item &i = items[item];
      return {i.quantity, values.data() + i.offset, i.components, i.varies ? i.components : 0};
    }
  };

  /// Stores an item's values, [points or 1][components], as the host gave them.
  static void keep(Store &store, Id index, std::span<const double> values, const Sites &sites);
  void fill(Store &store, const Store *earlier, const Problem &problem, const Sites &sites,
            double time);
  void run_callback(Store &store, const Setting &setting, const Problem &problem,
                    const Sites &sites, double time);

  Store present_;
  Store next_;
  Index revision_ = none;
  // One batch of a callback's arguments.
  std::vector<Id> batch_;
  std::vector<double> coordinates_;
  std::vector<Index> entities_;
  std::vector<double> results_;
};

}  // namespace sdhdg
