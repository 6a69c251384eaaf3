#pragma once

#include <string_view>

#include "store/core/cycles.hpp"
#include "store/core/rule.hpp"

// Forms of breach that several modules share.
namespace stepstore {

// "`statement`: this row, and that row".
Breach breach_of(Database& db, std::string_view rule, Key subject, std::string_view statement,
                 std::vector<RowRef> parties);

// The rows of `table` that `cycles` run through.
void report_cycles(Database& db, const std::vector<Cycle>& cycles, std::string_view table,
                   std::string_view statement, Breaches& found);

// `twins` selects the keys of all rows that are called as the row ?1 is, itself included. Reports them if
// they are several. The checker must span subjects.
void report_twins(Database& db, std::string_view table, std::string_view twins, Key subject, Breaches& found);
void report_twins(Database& db, std::string_view table, std::vector<Key> keys, Breaches& found);

}  // namespace stepstore
