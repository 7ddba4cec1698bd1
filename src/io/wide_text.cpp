#include "io/wide_text.hpp"

#include <array>

namespace sdhdg {
namespace {

constexpr char32_t byte_order_mark = 0xFEFF;
constexpr char32_t replacement = 0xFFFD;

struct Encoding {
  const char *name;
  std::size_t unit_bytes;
  bool is_big_endian;

  [[nodiscard]] char32_t first_unit(std::string_view bytes) const {
    char32_t unit = 0;
    for (std::size_t i = 0; i < unit_bytes; ++i) {
      unit = unit << 8U | static_cast<unsigned char>(bytes[is_big_endian ? i : unit_bytes - 1 - i]);
    }
    return unit;
  }

  [[nodiscard]] bool begins(std::string_view bytes) const {
    if (bytes.size() < unit_bytes) return false;
    const char32_t first = first_unit(bytes);
    return first == byte_order_mark || (first > 0 && first < 0x80);
  }
};

bool is_high_surrogate(char32_t unit) { return unit >= 0xD800 && unit < 0xDC00; }
bool is_low_surrogate(char32_t unit) { return unit >= 0xDC00 && unit < 0xE000; }

char32_t take_character(std::string_view &bytes, const Encoding &encoding) {
  const char32_t unit = encoding.first_unit(bytes);
  bytes.remove_prefix(encoding.unit_bytes);
  if (is_low_surrogate(unit) || unit > 0x10FFFF) return replacement;
  if (!is_high_surrogate(unit)) return unit;
  const char32_t next = bytes.size() < encoding.unit_bytes ? 0 : encoding.first_unit(bytes);
  if (!is_low_surrogate(next)) return replacement;
  bytes.remove_prefix(encoding.unit_bytes);
  return 0x10000 + ((unit - 0xD800) << 10U) + (next - 0xDC00);
}

void append_utf8(std::string &utf8, char32_t code) {
  constexpr std::array<char32_t, 4> lead_bits = {0, 0xC0, 0xE0, 0xF0};
  const int following = (code >= 0x80 ? 1 : 0) + (code >= 0x800 ? 1 : 0) + (code > 0xFFFF ? 1 : 0);
  utf8 += static_cast<char>(lead_bits[following] | code >> 6 * following);
  for (int i = following - 1; i >= 0; --i) utf8 += static_cast<char>(0x80U | (code >> 6 * i & 63U));
}

}  // namespace

std::optional<WideText> decode_wide_text(std::string_view bytes) {
  // UTF-32 comes first, since its little-endian form begins as that of UTF-16 does.
  constexpr std::array<Encoding, 4> encodings{
      {{"UTF-32", 4, false}, {"UTF-32", 4, true}, {"UTF-16", 2, false}, {"UTF-16", 2, true}}};
  for (const Encoding &encoding : encodings) {
    if (!encoding.begins(bytes)) continue;
    WideText decoded{encoding.name, {}};
    decoded.utf8.reserve(bytes.size() / encoding.unit_bytes);
    while (bytes.size() >= encoding.unit_bytes) {
      const char32_t code = take_character(bytes, encoding);
      if (code != byte_order_mark) append_utf8(decoded.utf8, code);
    }
    return decoded;
  }
  return std::nullopt;
}

}  // namespace sdhdg
