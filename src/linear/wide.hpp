// Vectors of four numbers, for the kernels that stand in for the BLAS.
#pragma once

#include <cstddef>

#ifdef __x86_64__
#define SDHDG_AVX2 __attribute__((target("avx2,fma"), flatten))
#define SDHDG_AVX512 __attribute__((target("avx512f,fma"), flatten))
#else
#define SDHDG_AVX2
#define SDHDG_AVX512
#endif

namespace sdhdg::wide {

using Vector = double __attribute__((vector_size(32)));
using Unaligned = double __attribute__((vector_size(32), aligned(8), may_alias));
using Offset = std::ptrdiff_t;

inline constexpr Offset width = 4;

}  // namespace sdhdg::wide
