#pragma once

#include <optional>
#include <string_view>

namespace stepstore {

// How much `bytes` look like words when they are read in a legacy code page: about 4 points for each byte
// above ASCII that reads well where it stands, and less than 0 for one that does not. Null if the code page
// does not allow them.
std::optional<int> encoding_fit(std::string_view bytes, std::string_view encoding);

}  // namespace stepstore
