#include "store/merge/transfer.hpp"

#include <fmt/format.h>

#include <map>
#include <set>

#include "store/core/module.hpp"
#include "store/db/wire.hpp"

namespace stepstore {
namespace {

void send_file(Database& db, const std::string& sha256, ChangeSink& sink, Monitor& monitor) {
  Rows rows =
      db.query("SELECT position, content FROM source_block WHERE sha256 = ?1 ORDER BY position", {sha256});
  while (rows.next()) {
    monitor.progress("copying a source", rows.integer(0), 0);
    sink.source_block(sha256, rows.integer(0), rows.text(1));
  }
}

}  // namespace

KeptFiles kept_files(Database& db) {
  KeptFiles files;
  Tables tables(db);
  for (const ModuleTable& table : db.model().tables()) {
    if (table.kept_file.empty()) continue;
    const std::string present = fmt::format("SELECT added_in, {} FROM {}", table.kept_file, table.name);
    for (Rows rows = db.query(present); rows.next();) files.emplace(rows.integer(0), rows.text(1));
    for (Rows rows =
             db.query("SELECT change, cells FROM row_history WHERE table_name = ?1 AND action = 'insert'",
                      {table.name});
         rows.next();) {
      const Cells cells = decode_cells(rows.text(1));
      if (const std::string* sha256 = cells.at(tables.get(table.name).column(table.kept_file)).text())
        files.emplace(rows.integer(0), *sha256);
    }
  }
  return files;
}

std::vector<Key> changes_missing_from(Database& theirs, Database& ours) {
  std::set<Key> missing;
  for (std::vector<Key> waiting =
           ours.keys("SELECT change FROM change_head UNION SELECT change FROM superseded_change");
       !waiting.empty();) {
    const Key change = waiting.back();
    waiting.pop_back();
    if (missing.contains(change)) continue;
    if (find_change(theirs, ours.text("SELECT id FROM change WHERE number = ?1", {change}).value_or("")))
      continue;
    missing.insert(change);
    for (const Key parent : ours.keys("SELECT parent FROM change_parent WHERE change = ?1", {change})) {
      waiting.push_back(parent);
    }
  }
  return {missing.begin(), missing.end()};
}

void send_changes(Database& db, const std::vector<Key>& changes, const KeptFiles& files, ChangeSink& sink,
                  Monitor& monitor) {
  std::set<std::string> sent;
  for (std::size_t done = 0; const Key change : changes) {
    sink.change(read_header(db, change));
    for (std::int64_t position = 0, count = count_blocks(db, change); position < count; ++position) {
      monitor.progress("copying changes", done, changes.size());
      sink.block(read_frame(db, change, position));
    }
    for (auto [file, end] = files.equal_range(change); file != end; ++file) {
      if (sent.insert(file->second).second) send_file(db, file->second, sink, monitor);
    }
    ++done;
  }
}

}  // namespace stepstore
