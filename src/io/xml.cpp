#include "io/xml.hpp"

#include "core/error.hpp"

namespace sdhdg {
namespace {

struct Character {
  char32_t code;
  std::size_t size;  // in bytes
  bool is_utf8;
};

Character first_character(std::string_view bytes) {
  const auto lead = static_cast<unsigned char>(bytes[0]);
  const Character single{lead, 1, lead < 0x80};
  if (lead < 0xC2 || lead > 0xF4) return single;
  const std::size_t size = 2U + (lead >= 0xE0 ? 1U : 0U) + (lead >= 0xF0 ? 1U : 0U);
  if (bytes.size() < size) return single;
  char32_t code = lead & (0x7FU >> size);
  for (std::size_t i = 1; i < size; ++i) {
    const auto next = static_cast<unsigned char>(bytes[i]);
    if ((next & 0xC0U) != 0x80) return single;
    code = code << 6U | (next & 0x3FU);
  }
  constexpr std::array<char32_t, 5> least_of_size = {0, 0, 0x80, 0x800, 0x10000};
  return code < least_of_size[size] ? single : Character{code, size, true};
}

/// The production "Char" of XML 1.0.
bool is_allowed(char32_t code) {
  return code == '\t' || code == '\n' || code == '\r' || (code >= 0x20 && code <= 0xD7FF) ||
         (code >= 0xE000 && code <= 0xFFFD) || (code >= 0x10000 && code <= 0x10FFFF);
}

}  // namespace

std::string xml_attribute(std::string_view name, std::string_view value) {
  constexpr std::string_view special = "&<>\"'\t\n\r";
  std::string attribute = text(" ", name, "=\"");
  while (!value.empty()) {
    const Character next = first_character(value);
    if (!is_allowed(next.code)) {
      attribute += "&#xFFFD;";
    } else if (!next.is_utf8 || special.find(value[0]) != std::string_view::npos) {
      attribute += text("&#", static_cast<int>(next.code), ";");
    } else {
      attribute += value.substr(0, next.size);
    }
    value.remove_prefix(next.size);
  }
  return attribute + '"';
}

bool survives_xml(std::string_view value) {
  while (!value.empty()) {
    const Character next = first_character(value);
    if (!next.is_utf8 || !is_allowed(next.code)) return false;
    value.remove_prefix(next.size);
  }
  return true;
}

}  // namespace sdhdg
