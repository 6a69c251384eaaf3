#pragma once

#include <span>
#include <string>

#include "exchange/sheet/layout.hpp"
#include "exchange/tables/import.hpp"

namespace stepstore::imports {

// For a file that lacks a column: a hint that ends in a whole statement, with the columns that its headers
// and cells suggest and the options that they need. A header that it cannot guess is "...". Empty if it can
// guess none.
std::string guess_statement(Writer& writer, const Subject& subject, std::span<const sheet::Field> fields,
                            const sheet::Request& request, const Options& options,
                            const sheet::MissingColumns::Sample& sample);

}  // namespace stepstore::imports
