#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "store/base/monitor.hpp"
#include "store/db/database.hpp"

namespace stepstore {

// Gives the whole journal, piece by piece, as the UTF-8 text that docs/reference/formats.md describes. Copies
// that hold the same changes give the same text.
void write_journal_text(Database& db, Monitor& monitor, const std::function<void(std::string_view)>& write);

// A value as that text has it: null, a number, a string as in JSON, or x'...' for a blob.
std::string cell_text(const Cell& cell);

}  // namespace stepstore
