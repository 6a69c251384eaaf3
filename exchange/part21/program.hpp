#pragma once

#include <string_view>

namespace stepstore::part21 {

// What the header of an export calls the program that wrote it, and by which a reader knows one.
inline constexpr std::string_view kProgram = "stepstore";

}  // namespace stepstore::part21
