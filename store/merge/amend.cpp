#include "store/merge/amend.hpp"

#include <algorithm>
#include <map>

#include "store/base/fail.hpp"
#include "store/core/blocked_deletes.hpp"
#include "store/core/describe.hpp"
#include "store/core/identity.hpp"
#include "store/core/things.hpp"

namespace stepstore {

Text rule_of(Database& db, Key conflict) {
  return db.text("SELECT rule FROM conflict WHERE key = ?1", {conflict});
}

std::vector<RowRef> parties_of(Writer& writer, Key conflict) {
  std::vector<RowRef> parties;
  Rows rows =
      writer.db().query("SELECT table_name, row_key FROM conflict_party WHERE conflict = ?1", {conflict});
  while (rows.next()) parties.push_back({writer.tables().get(rows.text(0)).name, rows.integer(1)});
  return parties;
}

void refresh_conflicts(Writer& writer) {
  writer.settle();
  writer.enforcer().enforce(OnBreach::keep);
}

bool is_in_doubt(Database& db, Key thing) {
  return db.exists("SELECT 1 FROM conflict WHERE checker = 'merge' AND subject = ?1 AND rule = ?2",
                   {thing, kIdentityRule});
}

Fields fields_of(const Table& table, const Cells& cells, std::uint64_t columns) {
  Fields fields;
  for (std::size_t i = 0; i < cells.size(); ++i) {
    if ((columns & column_bit(i)) != 0) fields.push_back({table.columns[i].name, cells[i]});
  }
  return fields;
}

bool is_split_since(Projection& projection, RowRef row, Key change) {
  Lineage& lineage = projection.lineage();
  const History history = read_history(projection.db(), lineage, row);
  return std::ranges::any_of(history, [&](const Event& insert) {
    if (insert.action != Action::insert || !lineage.descends_from(change, insert.change) ||
        withdrawn_columns(history, insert.change) == 0) {
      return false;
    }
    return std::ranges::any_of(history, [&](const Event& event) {
      return event.withdraws == insert.change && event.written == kWholeRow &&
             !lineage.descends_from(change, event.change);
    });
  });
}

std::uint64_t references_split_since(Projection& projection, const Table& table, const Cells& cells,
                                     Key change) {
  std::uint64_t columns = 0;
  for (const Target& target : table.targets(0, cells)) {
    if (!is_split_since(projection, target.row, change)) continue;
    for (std::size_t i = 0; i < cells.size(); ++i) {
      if (cells[i] == Cell(target.row.key)) columns |= column_bit(i);
    }
  }
  return columns;
}

void require_targets(Writer& writer, Projection& projection, const Table& table, Key key,
                     const Cells& cells) {
  for (const Target& target : table.targets(key, cells)) {
    if (is_present(writer.db(), target.row)) continue;
    const std::vector<Deletion> deletions = projection.state(target.row).deletions;
    if (deletions.empty())
      fail(ErrorCode::format, "a change refers to a row of {} that no change added", target.row.table);
    const Deletion deletion = deletions.front();
    if (!is_shared(writer.db(), target.row.table)) {
      throw Error(ErrorCode::rule,
                  fmt::format("it needs something that was deleted in {}",
                              describe_change(writer.db(), deletion.change)),
                  "undo that change first");
    }
    for (const RowRef& row : rows_of(projection, deletion)) {
      writer.restore(writer.tables().get(row.table), row.key, projection.state(row).cells);
    }
  }
}

void credit_authors(Writer& writer, Projection& projection, RowRef row, std::uint64_t columns,
                    const Original& original) {
  const Table& table = writer.tables().get(row.table);
  const Cells cells = writer.tables().read(table, row.key).value().cells;
  std::map<Key, std::uint64_t> credits;
  for (const Target& target : table.targets(row.key, cells)) {
    const std::uint64_t referring = columns & ~differences(cells, Cells(cells.size(), target.row.key));
    if (target.row.key == row.key || referring == 0) continue;
    const std::vector<RowRef> things = mistakable_wholes(projection, {target.row});
    if (things.empty()) continue;
    Origins origins(projection, things.back());
    for (const Key author : authors_of(projection.lineage(), original.events, target.row.key))
      credits[origins.last_word(author, projection.history(original.row), target.row.key)] |= referring;
  }
  // By id, since the numbers of changes differ from copy to copy. The change that is being made has none.
  std::map<std::string, Key> authors;
  for (const auto& [author, credited] : credits) authors.emplace(read_header(writer.db(), author).id, author);
  for (const auto& [id, author] : authors) {
    if (!id.empty())
      writer.credit(row, author, credits.at(author) & reference_columns(writer.tables(), table));
  }
}

History history_before(Projection& projection, RowRef row, Key change) {
  History history = known_to(projection.lineage(), change, projection.history(row));
  // What the change itself added, it may also have edited or deleted.
  if (!history.empty() && history.front().change != change)
    std::erase_if(history, [&](const Event& event) { return event.change == change; });
  return history;
}

void put_back(Writer& writer, Projection& projection, RowRef row, const Cells& cells, std::uint64_t columns,
              const Original& original) {
  const Table& table = writer.tables().get(row.table);
  if (settles_identity(writer.db(), table, row.key, columns)) {
    throw Error(ErrorCode::rule, describe_row(writer.db(), row) + " is in an identity conflict",
                "split or resolve that first");
  }
  Cells wanted = writer.tables().read(table, row.key).value().cells;
  copy_columns(cells, columns, wanted);
  require_targets(writer, projection, table, row.key, wanted);
  writer.overrule(row.table, row.key, fields_of(table, cells, columns));
  credit_authors(writer, projection, row, columns, original);
}

}  // namespace stepstore
