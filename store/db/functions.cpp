#include "store/db/functions.hpp"

#include <sqlite3.h>

#include <algorithm>
#include <array>
#include <iterator>
#include <map>
#include <memory>

#include "store/base/fail.hpp"
#include "store/base/overloaded.hpp"
#include "store/base/quantity.hpp"
#include "store/base/text.hpp"
#include "store/db/calculations.hpp"
#include "store/db/wire.hpp"

namespace stepstore {
namespace {

constexpr int kFlags = SQLITE_UTF8 | SQLITE_DETERMINISTIC | SQLITE_INNOCUOUS;

Cell to_cell(sqlite3_value* value) {
  const auto bytes = [value] {
    const void* data = sqlite3_value_blob(value);
    return data == nullptr ? std::string()
                           : std::string(static_cast<const char*>(data), sqlite3_value_bytes(value));
  };
  switch (sqlite3_value_type(value)) {
    case SQLITE_INTEGER:
      return sqlite3_value_int64(value);
    case SQLITE_FLOAT:
      return sqlite3_value_double(value);
    case SQLITE_TEXT:
      return bytes();
    case SQLITE_BLOB:
      return Blob{bytes()};
    default:
      return {};
  }
}

// No exception may cross SQLite.
template <typename Work>
void guarded(sqlite3_context* context, Work work) noexcept {
  try {
    work();
  } catch (const std::bad_alloc&) {
    sqlite3_result_error_nomem(context);
  } catch (const Error& error) {
    sqlite3_result_error(context, error.what(), -1);
    sqlite3_result_error_code(context, SQLITE_MISMATCH);
  } catch (...) {
    sqlite3_result_error(context, "an SQL function was given a value of the wrong type, or out of its range",
                         -1);
    sqlite3_result_error_code(context, SQLITE_MISMATCH);
  }
}

void call_scalar(sqlite3_context* context, int count, sqlite3_value** values) {
  guarded(context, [&] {
    Cells arguments;
    arguments.reserve(count);
    for (sqlite3_value* value : std::span(values, count)) {
      if (arguments.emplace_back(to_cell(value)).is_null()) return;
    }
    set_result(context, static_cast<const SqlFunction*>(sqlite3_user_data(context))->call(arguments));
  });
}

// What an aggregate has so far, which is made at the first call.
template <typename State>
State& state_of(sqlite3_context* context) {
  auto** state = static_cast<State**>(sqlite3_aggregate_context(context, sizeof(void*)));
  if (state == nullptr) throw std::bad_alloc();
  if (*state == nullptr) *state = new State;
  return **state;
}

// For the last call, which frees it.
template <typename State>
State take_state(sqlite3_context* context) {
  auto** state = static_cast<State**>(sqlite3_aggregate_context(context, 0));
  const std::unique_ptr<State> owner(state != nullptr ? *state : nullptr);
  return owner ? std::move(*owner) : State();
}

using Gathered = std::map<Cell, Cell>;

void gather_step(sqlite3_context* context, int /*count*/, sqlite3_value** values) {
  guarded(context, [&] {
    if (sqlite3_value_type(values[1]) != SQLITE_NULL)
      state_of<Gathered>(context).emplace(to_cell(values[0]), to_cell(values[1]));
  });
}

void gather_final(sqlite3_context* context) {
  guarded(context, [&] {
    Cells values;
    for (auto& [identity, value] : take_state<Gathered>(context)) values.push_back(std::move(value));
    std::sort(values.begin(), values.end());
    if (!values.empty())
      set_result(context, values.size() == 1 ? values.front() : Blob{encode_cells(values)});
  });
}

void collect_step(sqlite3_context* context, int /*count*/, sqlite3_value** values) {
  guarded(context, [&] {
    Cell value = to_cell(values[0]);
    if (value.is_null()) return;
    Cells& all = state_of<Cells>(context);
    const auto* list = std::get_if<Blob>(&value);
    if (list == nullptr) return all.push_back(std::move(value));
    std::ranges::move(decode_cells(list->bytes), std::back_inserter(all));
  });
}

void collect_final(sqlite3_context* context) {
  guarded(context, [&] {
    Cells values = take_state<Cells>(context);
    set_result(context, static_cast<const SqlAggregate*>(sqlite3_user_data(context))->call(values));
  });
}

const std::string& text(const Cell& cell) { return std::get<std::string>(cell); }

// A row that an older format wrote lacks the last columns.
Cell cell_at(Arguments a) {
  const Cells cells = decode_cells(std::get<Blob>(a[0]).bytes);
  const std::int64_t index = std::get<std::int64_t>(a[1]);
  return index >= 0 && index < std::ssize(cells) ? cells[static_cast<std::size_t>(index)] : Cell();
}

constexpr std::array<SqlFunction, 4> kStoreFunctions{{
    {"fold", 1, [](Arguments a) { return a[0].text() != nullptr ? Cell(fold(text(a[0]))) : a[0]; }},
    {"convert", 3,
     [](Arguments a) {
       return Cell(Quantity{number_in(a[0]), text(a[1])}.in(text(a[2]), "a measure"));
     }},
    {"cell_at", 2, cell_at},
    {"shortest", 1, [](Arguments a) { return Cell(format_number(number_in(a[0]))); }},
}};

}  // namespace

double number_in(const Cell& cell) {
  return cell.integer() != nullptr ? static_cast<double>(*cell.integer()) : std::get<double>(cell);
}

void set_result(sqlite3_context* context, const Cell& cell) {
  const sqlite3_destructor_type copy = SQLITE_TRANSIENT;  // NOLINT(performance-no-int-to-ptr)
  std::visit(Overloaded{
                 [&](std::monostate) { sqlite3_result_null(context); },
                 [&](std::int64_t number) { sqlite3_result_int64(context, number); },
                 [&](double number) { sqlite3_result_double(context, number); },
                 [&](const std::string& text) {
                   sqlite3_result_text64(context, text.data(), text.size(), copy, SQLITE_UTF8);
                 },
                 [&](const Blob& blob) {
                   sqlite3_result_blob64(context, blob.bytes.data(), blob.bytes.size(), copy);
                 },
             },
             static_cast<const Cell::variant&>(cell));
}

void define_functions(Database& db, std::span<const SqlFunction> functions) {
  for (const SqlFunction& function : functions) {
    if (sqlite3_create_function(db.handle(), function.name, function.arity, kFlags,
                                const_cast<SqlFunction*>(&function), call_scalar, nullptr,
                                nullptr) != SQLITE_OK) {
      fail(ErrorCode::internal, "cannot define the SQL function {}", function.name);
    }
  }
}

void define_aggregates(Database& db, std::span<const SqlAggregate> aggregates) {
  for (const SqlAggregate& aggregate : aggregates) {
    if (sqlite3_create_function(db.handle(), aggregate.name, 1, kFlags, const_cast<SqlAggregate*>(&aggregate),
                                nullptr, collect_step, collect_final) != SQLITE_OK) {
      fail(ErrorCode::internal, "cannot define the SQL function {}", aggregate.name);
    }
  }
}

void define_store_functions(Database& db) {
  define_functions(db, kStoreFunctions);
  define_calculations(db);
  if (sqlite3_create_function(db.handle(), "gather", 2, kFlags, nullptr, nullptr, gather_step,
                              gather_final) != SQLITE_OK) {
    fail(ErrorCode::internal, "cannot define the SQL function gather");
  }
}

}  // namespace stepstore
