#pragma once

#include <string>
#include <string_view>

namespace stepstore::express {

// LIKE. It takes as many steps as the two lengths multiplied.
bool is_like(std::string_view text, std::string_view pattern);

// FORMAT, by a symbolic format such as +8.2F, by a picture such as ###,###.##, or by none.
std::string format_as(double number, bool is_integer, std::string_view format);

}  // namespace stepstore::express
