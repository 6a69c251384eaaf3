#include "query/sql/edits.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "store/base/text.hpp"
#include "store/core/module.hpp"
#include "store/journal/journal.hpp"
#include "store/journal/text.hpp"
#include "store/merge/deleted.hpp"

namespace stepstore {
namespace {

// A table whose rows users know as a field of their owner, so that to add or to delete one is to set the
// field.
struct FieldTable {
  std::string_view table;
  std::string_view value;          // part of the name of each column that may hold the value
  std::string_view field;          // selects the field's name
  std::string_view named_by = {};  // the column that is ?1 there
};

constexpr std::array<FieldTable, 5> kFieldTables{{
    {"property_definition", "value", "SELECT name FROM general_property WHERE key = ?1", "property"},
    {"action_property", "value", "SELECT ?1", "name"},
    {"product_design_to_individual", "relating_product", "SELECT 'part'"},
    {"product_category_member", "category", "SELECT 'category'"},
    {"applied_classification_assignment", "assigned_class", "SELECT 'category'"},
}};

const FieldTable* field_table(const Operation& operation) {
  const auto* found = std::ranges::find(kFieldTables, operation.table->name, &FieldTable::table);
  return found == kFieldTables.end() ? nullptr : found;
}

const Cells& cells_of(const Operation& operation) {
  return operation.after.empty() ? operation.before : operation.after;
}

std::optional<RowRef> owner_of(const Operation& operation) {
  for (const Target& target : operation.table->targets(operation.key, cells_of(operation))) {
    if (target.owner) return target.row;
  }
  return std::nullopt;
}

// The column that holds the value of a row in a FieldTable.
std::optional<std::size_t> value_column(const Operation& operation) {
  const std::vector<TableColumn>& columns = operation.table->columns;
  for (std::size_t i = 0; i < columns.size(); ++i) {
    if (columns[i].name.find(field_table(operation)->value) != std::string::npos &&
        !cells_of(operation)[i].is_null())
      return i;
  }
  return std::nullopt;
}

// Gathers the edits of one change from its operations.
class EditList {
 public:
  EditList(Tables& tables, Database& db, Key change) : tables_(tables), db_(db), change_(change) {}

  void add(const Operation& operation) {
    if (operation.action == Action::update) return add_update(operation);
    const bool erased = operation.action == Action::erase;
    // What goes with a deleted thing is part of that deletion.
    if (erased ? operation.erased_with != operation.key : operation.action != Action::insert) return;
    const std::optional<RowRef> owner =
        field_table(operation) != nullptr ? owner_of(operation) : std::nullopt;
    if (owner && (erased || !was_added(*owner))) {
      edits_.push_back({operation, value_column(operation)});
    } else if (erased) {
      add_deletion(operation);
    }
  }

  std::vector<Edit> take() { return std::move(edits_); }

 private:
  // By this change. Unless the row says so itself, the change is read once more: that takes no longer than
  // the first time, whereas the row's history may be of any length.
  bool was_added(RowRef row) {
    if (const auto stored = tables_.read(tables_.get(row.table), row.key);
        stored && stored->added_in == change_)
      return true;
    if (!inserted_) {
      std::vector<RowRef>& rows = inserted_.emplace();
      read_change(db_, tables_, change_, [&](const Operation& operation) {
        if (operation.action == Action::insert) rows.push_back({operation.table->name, operation.key});
      });
      std::sort(rows.begin(), rows.end());
    }
    return std::binary_search(inserted_->begin(), inserted_->end(), row);
  }

  void add_update(const Operation& operation) {
    const std::uint64_t columns = differences(operation.before, operation.after, operation.written);
    if (columns == 0 || was_added({operation.table->name, operation.key})) return;
    for (std::size_t i = 0; i < operation.table->columns.size(); ++i) {
      if ((columns & column_bit(i)) != 0) edits_.push_back({operation, i});
    }
  }

  // Of the rows that share a thing's key, the one that owns the others goes last, and says most.
  void add_deletion(const Operation& operation) {
    while (!edits_.empty() && edits_.back().operation.action == Action::erase &&
           edits_.back().operation.key == operation.key)
      edits_.pop_back();
    edits_.push_back({operation, std::nullopt});
  }

  Tables& tables_;
  Database& db_;
  Key change_;
  std::vector<Edit> edits_;
  std::optional<std::vector<RowRef>> inserted_;
};

ColumnAlias alias_of(Database& db, const Table& table, std::size_t column) {
  const std::string& name = table.columns[column].name;
  const std::vector<ColumnAlias>& aliases = db.model().table(table.name).aliases;
  const auto found = std::ranges::find(aliases, name, &ColumnAlias::column);
  return found == aliases.end() ? ColumnAlias{name, name} : *found;
}

// The attribute or the step that is just this column, or empty.
std::string_view word_for(const Vocabulary& vocabulary, const Table& table, const std::string& column) {
  for (const Kind& kind : vocabulary.kinds) {
    if (kind.table != table.name) continue;
    for (const Attribute& attribute : kind.attributes) {
      if (attribute.via.legs.empty() && attribute.sql == "$." + column) return attribute.name;
    }
    for (const Step& step : kind.steps) {
      const Hop& hop = step.route.legs.front().hop;
      if (hop.table == table.name && hop.from == "key" && hop.to == column) return step.name;
    }
  }
  return {};
}

// A category is called by its name alone.
std::string referred_to(Database& db, Tables& tables, RowRef target) {
  const Table& table = tables.get(target.table);
  const auto name = db.model().table(table.name).shared ? table.find_column("name") : std::nullopt;
  const std::optional<StoredRow> stored = name ? tables.read(table, target.key) : std::nullopt;
  const std::string* text = stored ? stored->cells[*name].text() : nullptr;
  return text != nullptr ? *text : describe_even_if_deleted(db, target);
}

}  // namespace

std::vector<Edit> edits_in(Tables& tables, Database& db, Key change) {
  EditList list(tables, db, change);
  read_change(db, tables, change, [&](const Operation& operation) { list.add(operation); });
  return list.take();
}

std::set<Key> editing_changes(Database& db) {
  std::set<Key> changes;
  const auto add = [&](std::string_view sql, Arguments arguments = {}) {
    for (const Key change : db.keys(sql, arguments)) changes.insert(change);
  };
  add("SELECT DISTINCT change FROM row_history WHERE action != 'insert'");
  Tables tables(db);
  for (const FieldTable& fields : kFieldTables) {
    add("SELECT DISTINCT change FROM row_history WHERE table_name = ?1", {fields.table});
    for (const ForeignKey& owner : tables.foreign_keys()) {
      if (owner.table != fields.table || !owner.owned) continue;
      add(fmt::format(R"(SELECT DISTINCT f.added_in FROM {} AS f CROSS JOIN {} AS o ON o.key = f.{}
                         WHERE o.added_in != f.added_in)",
                      owner.table, owner.target, owner.column));
    }
  }
  return changes;
}

RowRef thing_of(const Edit& edit) {
  const Operation& operation = edit.operation;
  const std::optional<RowRef> owner = field_table(operation) != nullptr ? owner_of(operation) : std::nullopt;
  return owner.value_or(RowRef{operation.table->name, operation.key});
}

Text field_of(Database& db, const Vocabulary& vocabulary, const Edit& edit) {
  const Table& table = *edit.operation.table;
  if (!edit.column) return std::nullopt;
  const FieldTable* fields = field_table(edit.operation);
  if (fields == nullptr) {
    const std::string_view word = word_for(vocabulary, table, table.columns[*edit.column].name);
    return std::string(word.empty() ? alias_of(db, table, *edit.column).field : word);
  }
  if (fields->named_by.empty()) return db.text(fields->field);
  return db.text(fields->field, {cells_of(edit.operation)[table.column(fields->named_by)]})
      .value_or("a deleted property");
}

Text value_of(Database& db, Tables& tables, const Edit& edit, const Cells& cells) {
  if (!edit.column) return cells.empty() ? "deleted" : "present";
  if (cells.empty() || cells[*edit.column].is_null()) return std::nullopt;
  const Table& table = *edit.operation.table;
  const std::string& column = table.columns[*edit.column].name;
  const Cell& cell = cells[*edit.column];
  if (cell.text() != nullptr) return *cell.text();
  if (const double* real = std::get_if<double>(&cell)) return format_number(*real);
  const std::int64_t* number = cell.integer();
  if (number == nullptr) return cell_text(cell);
  for (const ForeignKey& reference : tables.foreign_keys()) {
    if (reference.table == table.name && reference.column == column)
      return referred_to(db, tables, {reference.target, *number});
  }
  if (column.ends_with("_date")) return format_instant(*number);
  if (alias_of(db, table, *edit.column).boolean) return *number != 0 ? "true" : "false";
  return std::to_string(*number);
}

}  // namespace stepstore
