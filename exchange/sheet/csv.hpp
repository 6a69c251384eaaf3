#pragma once

#include <memory>
#include <string>

#include "exchange/sheet/rows.hpp"

namespace stepstore::sheet {

// Delimited text, with a sheet for each separator that it may have: the one that a first line `sep=;` names,
// or else comma, semicolon, tab and bar.
std::unique_ptr<Book> open_csv(const std::string& path, const std::string& encoding);

}  // namespace stepstore::sheet
