#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "store/db/database.hpp"

namespace stepstore {

struct TableColumn {
  std::string name;
  bool real = false;
};

// A row that another refers to.
struct Target {
  RowRef row;
  bool owner = false;  // the referring row is part of it
};

// A model table, as schema.sql declares it: one with `key` and `added_in`.
struct Table {
  std::string name;
  // The journalled columns, at most 63: all but `key` and those that are derived. A row's Cells are in this
  // order.
  std::vector<TableColumn> columns;

  [[nodiscard]] std::optional<std::size_t> find_column(std::string_view column) const;
  [[nodiscard]] std::size_t column(std::string_view column) const;
  [[nodiscard]] std::size_t count_folded() const { return folded_.size(); }
  // What the row with this key and these cells refers to, in the order of the columns.
  [[nodiscard]] std::vector<Target> targets(Key key, const Cells& cells) const;

 private:
  friend class Tables;
  struct Reference {
    std::optional<std::size_t> column;  // none for the key
    std::string target;
    bool owned;
  };
  std::vector<Reference> references_;
  std::vector<std::size_t> folded_;  // the columns that have a `..._folded` twin
  std::string select_, insert_, update_, delete_;
};

struct ForeignKey {
  std::string table;
  std::string column;  // may be "key"
  std::string target;
  bool owned = false;  // the referring row is part of its target
};

struct StoredRow {
  Cells cells;
  Key added_in = 0;
};

// Rows of the model tables, with everything that is derived from them kept in step. Knows nothing of the
// journal or the rules: those are the Writer's.
class Tables {
 public:
  explicit Tables(Database& db) : db_(db) {}

  // Null unless `name` is a model table. The result lives as long as this object.
  const Table* find(std::string_view name);
  const Table& get(std::string_view name);
  // In the order of schema.sql, in which owners come first.
  static const std::vector<std::string>& names();
  // Those between model tables.
  const std::vector<ForeignKey>& foreign_keys();
  // The keys of the rows that refer to `target` through `reference`.
  std::vector<Key> referrers(const ForeignKey& reference, Key target);

  std::optional<StoredRow> read(const Table& table, Key key);
  // Whether the types and checks of the table allow such a row, whatever it refers to. Call in a transaction.
  bool admits(const Table& table, const Cells& cells);
  // False if the key is taken.
  bool insert(const Table& table, Key key, const Cells& cells, Key added_in);
  void update(const Table& table, Key key, const Cells& cells, Key added_in);
  void erase(const Table& table, Key key);

 private:
  bool write(const Table& table, std::string_view sql, Key key, const Cells& cells, Key added_in);
  std::optional<Table> describe(std::string_view name);

  Database& db_;
  std::map<std::string, Table, std::less<>> tables_;
  std::vector<ForeignKey> foreign_keys_;
  Cells arguments_;
};

// What the `..._folded` twin of a column must hold.
Cell folded_twin(const Cell& cell);

}  // namespace stepstore
