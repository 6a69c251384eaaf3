#pragma once

#include <span>
#include <string_view>

#include "store/db/database.hpp"

struct sqlite3_context;

namespace stepstore {

void set_result(sqlite3_context* context, const Cell& cell);

// An argument that is an integer or a real.
double number_in(const Cell& cell);

// A deterministic SQL function. A null argument makes its result null, without a call.
struct SqlFunction {
  const char* name;
  int arity;
  Cell (*call)(Arguments);
};

// `functions` must outlive the database.
void define_functions(Database& db, std::span<const SqlFunction> functions);

// An aggregate that needs all values at once. Nulls are left out, and a list (see `gather`) gives its items.
struct SqlAggregate {
  const char* name;
  Cell (*call)(Cells& values);
};

void define_aggregates(Database& db, std::span<const SqlAggregate> aggregates);

// The store's own SQL functions, which are those of calculations.hpp and:
//   fold(text)                         Unicode case folding
//   convert(value, unit, wanted)       a measure in another unit
//   cell_at(cells, index)              one of a list of cells (see wire.hpp)
//   shortest(number)                   as format_number
//   gather(identity, value)            aggregate: null, the one value, or a blob of several (see wire.hpp);
//                                      each identity counts once, and the values are sorted
void define_store_functions(Database& db);

}  // namespace stepstore
