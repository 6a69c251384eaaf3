#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "store/db/tables.hpp"

namespace stepstore {

// The last two change nothing in the row. A keep overrules a delete that a merge has blocked. A credit says
// that references which the change has just written were first written by another (see core/origins.hpp).
enum class Action : std::uint8_t { insert = 1, update = 2, erase = 3, keep = 4, credit = 5 };

// "insert", "update", "delete", "keep" or "credit".
std::string_view action_name(Action action);
Action action_named(std::string_view name);
constexpr bool names_columns(Action action) { return action == Action::update || action == Action::credit; }

// What a change did to one row.
struct Operation {
  Action action = Action::insert;
  const Table* table = nullptr;
  Key key = 0;
  Cells before;               // of all but an insert
  Cells after;                // of all but an erase
  std::uint64_t written = 0;  // one bit for each column that an update set, or that a credit is about
  Key erased_with = 0;        // of an erase: the key of the row that took this one with it
  // The id of an earlier change, if this update is a withdrawal. It then sets nothing itself: what that
  // change wrote to the columns `written` stops counting, and `after` is what remains.
  std::string withdraws = {};
  std::string credits = {};  // of a credit: the id of that other change
};

// What an insert writes. To withdraw it is to withdraw all that a change did to the row, a delete included.
inline constexpr std::uint64_t kWholeRow = ~std::uint64_t{0};

// A column's bit in Operation::written.
constexpr std::uint64_t column_bit(std::size_t column) { return std::uint64_t{1} << column; }
// Those of `columns` in which two rows differ.
std::uint64_t differences(const Cells& a, const Cells& b, std::uint64_t columns = kWholeRow);
void copy_columns(const Cells& from, std::uint64_t columns, Cells& to);

// The value as the table will give it back, so that the journal and the table agree. Throws if no table may
// hold it.
Cell as_stored(const TableColumn& column, const Cell& value);

inline constexpr std::size_t kMaxBlockBytes = std::size_t{64} << 20;

// Encodes operations as one block, which names its tables and columns and so can be read without the schema.
class BlockEncoder {
 public:
  void add(const Operation& operation);
  [[nodiscard]] const std::string& bytes() const { return bytes_; }

 private:
  std::string bytes_;
  std::vector<const Table*> declared_;
};

// Columns are matched by name: one that the block lacks is null, and one that the store lacks is an error.
void decode_block(std::string_view bytes, Tables& tables, const std::function<void(const Operation&)>& visit);

}  // namespace stepstore
