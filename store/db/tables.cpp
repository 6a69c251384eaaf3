#include "store/db/tables.hpp"

#include <algorithm>
#include <cmath>

#include "store/base/fail.hpp"
#include "store/base/text.hpp"
#include "store/db/migration.hpp"
#include "store/db/schema.hpp"

namespace stepstore {
namespace {

constexpr std::string_view kFoldedSuffix = "_folded";

void maintain(Database& db, const Table& table, Key key, std::string_view DerivedIndex::*statement) {
  for (const DerivedIndex& index : db.derived_indexes()) {
    if (index.table == table.name) db.run(index.*statement, {key});
  }
}

void append_foreign_keys(Database& db, const std::string& table, std::vector<ForeignKey>& found) {
  Rows rows = db.query(R"(SELECT "from", "table", on_delete = 'CASCADE' FROM pragma_foreign_key_list(?1, ?2)
                          WHERE "table" != 'change' ORDER BY id DESC)",
                       {table, layout_schema(db)});
  while (rows.next()) found.push_back({table, rows.text(0), rows.text(1), rows.integer(2) != 0});
}

}  // namespace

Cell folded_twin(const Cell& cell) {
  const std::string* text = cell.text();
  return text == nullptr || is_ascii(*text) ? Cell() : Cell(fold(*text));
}

std::optional<std::size_t> Table::find_column(std::string_view column) const {
  for (std::size_t i = 0; i < columns.size(); ++i) {
    if (columns[i].name == column) return i;
  }
  return std::nullopt;
}

std::size_t Table::column(std::string_view column) const {
  if (const auto found = find_column(column)) return *found;
  fail(ErrorCode::internal, "{} has no column {}", name, column);
}

std::vector<Target> Table::targets(Key key, const Cells& cells) const {
  std::vector<Target> found;
  for (const Reference& reference : references_) {
    const Key* target = reference.column ? cells[*reference.column].integer() : &key;
    if (target != nullptr) found.push_back({{reference.target, *target}, reference.owned});
  }
  return found;
}

std::optional<Table> Tables::describe(std::string_view name) {
  if (std::ranges::count(names(), name) == 0) return std::nullopt;
  Table table;
  table.name = name;
  std::vector<std::string> stored;
  std::vector<std::string> twins;
  for (Rows rows =
           db_.query("SELECT name, type = 'REAL' FROM pragma_table_info(?1, ?2)", {name, layout_schema(db_)});
       rows.next();) {
    const std::string column = rows.text(0);
    if (column.ends_with(kFoldedSuffix)) {
      table.folded_.push_back(table.column(column.substr(0, column.size() - kFoldedSuffix.size())));
      twins.push_back(quote(column));
    } else if (column != "key" && column != "added_in") {
      table.columns.push_back({column, rows.integer(1) != 0});
      stored.push_back(quote(column));
    }
  }

  std::vector<ForeignKey> references;
  append_foreign_keys(db_, table.name, references);
  for (const ForeignKey& reference : references) {
    table.references_.push_back({table.find_column(reference.column), reference.target, reference.owned});
  }

  stored.emplace_back("added_in");
  table.select_ = fmt::format("SELECT {} FROM {} WHERE key = ?1", join(stored, ", "), quote(name));
  stored.insert(stored.end(), twins.begin(), twins.end());
  std::vector<std::string> slots;
  for (std::size_t i = 0; i < stored.size(); ++i) slots.push_back(fmt::format("?{}", i + 2));
  const std::string columns = join(stored, ", ");
  const std::string values = join(slots, ", ");
  table.insert_ = fmt::format("INSERT INTO {} (key, {}) VALUES (?1, {}) ON CONFLICT (key) DO NOTHING",
                              quote(name), columns, values);
  table.update_ = fmt::format("UPDATE {} SET ({}) = ({}) WHERE key = ?1", quote(name), columns, values);
  table.delete_ = fmt::format("DELETE FROM {} WHERE key = ?1", quote(name));
  return table;
}

const Table* Tables::find(std::string_view name) {
  if (const auto known = tables_.find(name); known != tables_.end()) return &known->second;
  std::optional<Table> table = describe(name);
  return table ? &tables_.emplace(name, std::move(*table)).first->second : nullptr;
}

const Table& Tables::get(std::string_view name) {
  if (const Table* table = find(name)) return *table;
  fail(ErrorCode::format, "this store has no table {}", quote(name));
}

const std::vector<std::string>& Tables::names() {
  static const std::vector<std::string> all = [] {
    std::vector<std::string> found;
    for (const SchemaObject& object : schema_objects()) {
      if (object.type == SchemaObject::Type::table &&
          object.sql.find("\n  added_in ") != std::string_view::npos)
        found.emplace_back(object.name);
    }
    return found;
  }();
  return all;
}

const std::vector<ForeignKey>& Tables::foreign_keys() {
  if (!foreign_keys_.empty()) return foreign_keys_;
  std::vector<ForeignKey> found;
  for (const std::string& table : names()) append_foreign_keys(db_, table, found);
  return foreign_keys_ = std::move(found);
}

std::vector<Key> Tables::referrers(const ForeignKey& reference, Key target) {
  return db_.keys(
      fmt::format("SELECT key FROM {} WHERE {} = ?1", quote(reference.table), quote(reference.column)),
      {target});
}

std::optional<StoredRow> Tables::read(const Table& table, Key key) {
  Rows rows = db_.query(table.select_, {key});
  if (!rows.next()) return std::nullopt;
  const auto count = static_cast<int>(table.columns.size());
  StoredRow row{.added_in = rows.integer(count)};
  for (int i = 0; i < count; ++i) row.cells.push_back(rows.cell(i));
  return row;
}

bool Tables::write(const Table& table, std::string_view sql, Key key, const Cells& cells, Key added_in) {
  arguments_.assign(1, key);
  arguments_.insert(arguments_.end(), cells.begin(), cells.end());
  arguments_.emplace_back(added_in);
  for (const std::size_t column : table.folded_) arguments_.push_back(folded_twin(cells[column]));
  if (db_.run(sql, arguments_) == 0) return false;
  maintain(db_, table, key, &DerivedIndex::put);
  return true;
}

bool Tables::admits(const Table& table, const Cells& cells) {
  const auto is_sound = [](const Cell& cell) {
    if (const auto* number = std::get_if<double>(&cell)) return std::isfinite(*number);
    return cell.text() == nullptr || (is_utf8(*cell.text()) && cell.text()->find('\0') == std::string::npos);
  };
  if (!std::ranges::all_of(cells, is_sound)) return false;
  db_.run_script("PRAGMA defer_foreign_keys = ON; SAVEPOINT trial");
  bool admitted = true;
  try {
    insert(table, -1, cells, 0);  // no key is negative
  } catch (const Error& error) {
    if (error.code() != ErrorCode::rule && error.code() != ErrorCode::internal) throw;
    admitted = false;
  }
  db_.run_script("ROLLBACK TO trial; RELEASE trial");
  return admitted;
}

bool Tables::insert(const Table& table, Key key, const Cells& cells, Key added_in) {
  return write(table, table.insert_, key, cells, added_in);
}

void Tables::update(const Table& table, Key key, const Cells& cells, Key added_in) {
  write(table, table.update_, key, cells, added_in);
}

void Tables::erase(const Table& table, Key key) {
  db_.run(table.delete_, {key});
  maintain(db_, table, key, &DerivedIndex::erase);
}

}  // namespace stepstore
