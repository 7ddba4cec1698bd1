// One number for each of four cells, which the kernels work on at once.
#pragma once

namespace sdhdg {

inline constexpr int lanes = 4;

struct alignas(lanes * sizeof(double)) Pack {
  using Vector = double __attribute__((vector_size(lanes * sizeof(double))));
  Vector v;

  double &operator[](int lane) { return reinterpret_cast<double *>(this)[lane]; }
  double operator[](int lane) const { return v[lane]; }
};

}  // namespace sdhdg
