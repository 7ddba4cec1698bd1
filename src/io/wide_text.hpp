// Text in UTF-16 or UTF-32, as Windows tools save it.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace sdhdg {

struct WideText {
  const char *encoding;  // "UTF-16" or "UTF-32"
  std::string utf8;      // with no byte-order mark, and U+FFFD for each unit that is no character
};

/// Knows wide text by its byte-order mark, or by the zeros in a first character that is ASCII.
/// Returns nothing for any other bytes.
std::optional<WideText> decode_wide_text(std::string_view bytes);

}  // namespace sdhdg
