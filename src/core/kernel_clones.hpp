// A kernel is compiled with and without AVX and FMA, and the processor decides which runs:
//
//   void scale(int n, double *x) { run_kernel([&] { for (int i = 0; i < n; ++i) x[i] *= 2; }); }
//
// The attribute target_clones would be shorter, but Clang 14 miscompiles calls from other files.
#pragma once

// Only what is inlined gets the kernel's instructions, and Clang flattens just one level of calls.
// So the functions that a kernel calls go between these two.
#ifdef __clang__
#define SDHDG_BEGIN_KERNEL_HELPERS \
  _Pragma("clang attribute push(__attribute__((always_inline)), apply_to = function)")
#define SDHDG_END_KERNEL_HELPERS _Pragma("clang attribute pop")
#else
#define SDHDG_BEGIN_KERNEL_HELPERS
#define SDHDG_END_KERNEL_HELPERS
#endif

namespace sdhdg {

template <class Kernel>
[[gnu::flatten, gnu::noinline]] auto run_plain_kernel(Kernel kernel) {
  return kernel();
}

#ifdef __x86_64__
template <class Kernel>
[[gnu::flatten, gnu::target("fma")]] auto run_fma_kernel(Kernel kernel) {
  return kernel();
}
#endif

template <class Kernel>
auto run_kernel(Kernel kernel) {
#ifdef __x86_64__
  if (__builtin_cpu_supports("fma")) return run_fma_kernel(kernel);
#endif
  return run_plain_kernel(kernel);
}

}  // namespace sdhdg
