// Text inside XML attributes.
#pragma once

#include <string>
#include <string_view>

namespace sdhdg {

/// ` name="value"`, with the value escaped. A byte that is no part of a UTF-8 character is read as
/// Latin-1, and a character that XML forbids becomes U+FFFD.
std::string xml_attribute(std::string_view name, std::string_view value);

/// Whether a reader gets the same bytes back from xml_attribute, as a file's name needs.
bool survives_xml(std::string_view value);

}  // namespace sdhdg
