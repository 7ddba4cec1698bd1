#include "problem/options.hpp"

#include <algorithm>
#include <charconv>

#include "core/error.hpp"
#include "element/basis.hpp"

namespace sdhdg {
namespace {

/// An option's value as the host wrote it.
struct Value {
  std::string_view key;
  std::string_view written;

  [[noreturn]] void refuse(const std::string &wanted) const {
    fail(SDHDG_ERROR_ARGUMENT, "option '", key, "' is '", written, "'; it must be ", wanted);
  }

  template <class Number>
  [[nodiscard]] Number number(const char *kind, Number least, Number most) const {
    std::string digits(written.substr(written.starts_with('+') ? 1 : 0));
    // Fortran writes exponents with a D.
    std::replace_if(
        digits.begin(), digits.end(), [](char c) { return c == 'd' || c == 'D'; }, 'e');
    Number value{};
    const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), value);
    const bool parsed = error == std::errc{} && end == digits.data() + digits.size();
    if (!parsed || !(value >= least && value <= most)) {
      refuse(text(kind, " from ", least, " to ", most));
    }
    return value;
  }
  [[nodiscard]] int integer(int least, int most) const {
    return number("a whole number", least, most);
  }
  [[nodiscard]] double real(double least, double most) const {
    return number("a number", least, most);
  }

  [[nodiscard]] int choice(std::initializer_list<std::string_view> words) const {
    const auto *found = std::find(words.begin(), words.end(), written);
    if (found != words.end()) return static_cast<int>(found - words.begin());
    std::string wanted;
    for (const auto word : words) wanted += text(wanted.empty() ? "'" : " or '", word, "'");
    refuse(wanted);
  }
  [[nodiscard]] bool is_second(std::string_view first, std::string_view second) const {
    return choice({first, second}) == 1;
  }
};

struct Key {
  std::string_view name;
  void (*set)(Options &, const Value &);
};

// clang-format off
constexpr auto keys = std::to_array<Key>({
  {"order", [](Options &o, const Value &v) { o.order = v.integer(1, 6); }},
  {"scheme", [](Options &o, const Value &v) { o.scheme = static_cast<Scheme>(v.choice({"auto", "paper", "robust"})); }},
  {"penalty", [](Options &o, const Value &v) { o.penalty = v.written == "default" ? 0 : v.real(1e-6, 1e12); }},
  {"penalty_length", [](Options &o, const Value &v) { o.penalty_by_diameter = v.is_second("height", "diameter"); }},
  {"threads", [](Options &o, const Value &v) { o.threads = v.integer(1, 1024); }},
  {"index_base", [](Options &o, const Value &v) { o.index_base = v.integer(0, 1); }},
  {"thin_walls", [](Options &o, const Value &v) { o.allow_thin_walls = v.is_second("refuse", "allow"); }},
  {"corner_angle", [](Options &o, const Value &v) { o.corner_angle = v.real(0, 80); }},
  {"interface_normals", [](Options &o, const Value &v) { o.smooth_interface = v.is_second("facet", "smooth"); }},
  {"face_pressure", [](Options &o, const Value &v) { o.hydrostatic_faces = v.is_second("uniform", "hydrostatic"); }},
  {"darcy_face_flux", [](Options &o, const Value &v) { o.constant_face_flux = v.is_second("polynomial", "constant"); }},
  {"time_scheme", [](Options &o, const Value &v) { o.bdf2 = v.is_second("euler", "bdf2"); }},
  {"convection", [](Options &o, const Value &v) { o.convection = v.is_second("off", "on"); }},
  {"turbulence", [](Options &o, const Value &v) { o.turbulence = v.is_second("off", "mixing_length"); }},
  {"backflow", [](Options &o, const Value &v) { o.free_backflow = v.is_second("stable", "free"); }},
  {"newton_reuse", [](Options &o, const Value &v) { o.newton_reuse = !v.is_second("on", "off"); }},
  {"newton_steps", [](Options &o, const Value &v) { o.newton_steps = v.integer(1, 100000); }},
  {"balance_tolerance", [](Options &o, const Value &v) { o.balance_tolerance = v.real(0, 1); }},
  {"solver", [](Options &o, const Value &v) { o.solver = static_cast<SolverKind>(v.choice({"auto", "direct", "iterative"})); }},
  {"keep_stokes_factors", [](Options &o, const Value &v) { o.keep_stokes_factors = static_cast<Choice>(v.choice({"auto", "on", "off"})); }},
  {"factor_precision", [](Options &o, const Value &v) { o.single_precision = v.is_second("double", "single"); }},
  {"low_rank_tolerance", [](Options &o, const Value &v) { o.low_rank_tolerance = v.real(0, 1e-2); }},
  {"out_of_core_directory", [](Options &o, const Value &v) {
     if (v.written.size() > 200) v.refuse("a path of at most 200 bytes");
     o.out_of_core_directory = v.written;
   }},
  {"memory_limit", [](Options &o, const Value &v) { o.memory_limit = v.real(0, 1e18); }},
});
// clang-format on

}  // namespace

std::uint32_t Options::fingerprint() const {
  const std::string all = text(
      order, static_cast<int>(scheme), " ", penalty, " ", penalty_by_diameter, index_base,
      allow_thin_walls, corner_angle, " ", smooth_interface, hydrostatic_faces, constant_face_flux,
      bdf2, convection, turbulence, free_backflow, newton_reuse, newton_steps, " ",
      balance_tolerance, " ", static_cast<int>(solver), static_cast<int>(keep_stokes_factors),
      single_precision, low_rank_tolerance, " ", out_of_core_directory.empty(), memory_limit);
  return static_cast<std::uint32_t>(std::hash<std::string>()(all));
}

void check_order(int order, int dim) {
  if (order <= max_order(dim)) return;
  fail(SDHDG_ERROR_ARGUMENT, "option 'order' is ", order, "; in ", dim, "D it must be from 1 to ",
       max_order(dim));
}

void Options::set(std::string_view key, std::string_view value) {
  while (value.starts_with(' ')) value.remove_prefix(1);
  while (value.ends_with(' ')) value.remove_suffix(1);
  for (const Key &known : keys) {
    if (known.name == key) return known.set(*this, {key, value});
  }
  std::string names;
  for (const Key &known : keys) names += text(names.empty() ? "" : ", ", known.name);
  fail(SDHDG_ERROR_ARGUMENT, "there is no option '", key, "'; the options are ", names);
}

}  // namespace sdhdg
