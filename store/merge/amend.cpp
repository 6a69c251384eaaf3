#include "store/merge/amend.hpp"

#include "store/base/fail.hpp"
#include "store/core/blocked_deletes.hpp"
#include "store/core/things.hpp"

namespace stepstore {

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

void put_back(Writer& writer, Projection& projection, RowRef row, const Cells& cells, std::uint64_t columns) {
  const Table& table = writer.tables().get(row.table);
  Cells wanted = writer.tables().read(table, row.key).value().cells;
  Fields fields;
  for (std::size_t i = 0; i < cells.size(); ++i) {
    if ((columns & column_bit(i)) == 0) continue;
    wanted[i] = cells[i];
    fields.push_back({table.columns[i].name, cells[i]});
  }
  require_targets(writer, projection, table, row.key, wanted);
  writer.overrule(row.table, row.key, fields);
}

}  // namespace stepstore
