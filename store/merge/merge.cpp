#include "store/merge/merge.hpp"

#include <memory>

#include "store/base/fail.hpp"
#include "store/base/text.hpp"
#include "store/db/format.hpp"
#include "store/journal/lineage.hpp"
#include "store/merge/change_file.hpp"
#include "store/merge/receiver.hpp"

namespace stepstore {
namespace {

// Null for a change file. SQLite looks first: to open and close a store behind its back would drop its locks.
std::unique_ptr<Database> open_store(const std::string& peer) {
  if (!file_exists(peer)) fail(ErrorCode::io, "there is no such file");
  if (platform::status(peer).is_directory())
    throw Error(ErrorCode::io, "it is a directory", "an archive's store is its data/store.db");
  try {
    auto db = std::make_unique<Database>(peer, OpenOptions{});
    if (holds_store(*db)) return db;
  } catch (const Error& error) {
    if (error.code() != ErrorCode::format) throw;
    if (is_change_file(peer)) return nullptr;
    if (read_head(peer, 6) == "SQLite") throw;
  }
  fail(ErrorCode::format, "it is neither a store nor a change file");
}

// To export "to" a store is an easy slip for a merge, and would lose whatever only that store has.
void refuse_to_replace_store(const std::string& path) {
  if (!platform::status(path).is_file()) return;
  try {
    if (!open_store(path)) return;
  } catch (const Error& error) {
    if (error.code() == ErrorCode::busy) throw;
    return;
  }
  throw Error(ErrorCode::invalid, quote(path) + " is a store, which a change file never replaces",
              "to give it these changes, open it and merge this store");
}

template <typename Work>
auto naming_peer(std::string_view task, const std::string& peer, Work work) {
  try {
    return work();
  } catch (const Error& error) {
    if (error.code() == ErrorCode::cancelled) throw;
    throw Error(error.code(), fmt::format("cannot {} {}: {}", task, quote(peer), error.what()), error.hint());
  }
}

// Whoever sent a change has it, and its parents.
struct MentionedIds final : ChangeSink {
  void change(const ChangeHeader& header) override {
    ids.push_back(header.id);
    ids.insert(ids.end(), header.parents.begin(), header.parents.end());
  }
  void block(std::string_view /*frame*/) override {}
  void source_block(std::string_view /*sha256*/, std::int64_t /*position*/,
                    std::string_view /*frame*/) override {}

  std::vector<std::string> ids;
};

// The heads say it all, but only to a reader who has them. For others there are changes ever further back.
std::vector<std::string> landmarks_of(Database& db) {
  return db.texts(R"(
      WITH RECURSIVE back (steps) AS (SELECT 1 UNION ALL SELECT 2 * steps FROM back WHERE steps < 1e9)
      SELECT id FROM change WHERE id IS NOT NULL AND number IN
        (SELECT change FROM change_head UNION SELECT (SELECT max(number) FROM change) - steps FROM back)
      ORDER BY id)");
}

}  // namespace

std::size_t merge(Writer& writer, const std::string& peer) {
  return naming_peer("merge", peer, [&] {
    Receiver receiver(writer);
    if (const std::unique_ptr<Database> store = open_store(peer)) {
      writer.db().model().attach(*store, writer.monitor());
      const Snapshot snapshot(*store);
      send_changes(*store, changes_missing_from(writer.db(), *store), receiver, writer.monitor());
    } else {
      read_change_file(peer, receiver, writer.monitor());
    }
    return receiver.finish();
  });
}

std::vector<Key> changes_for(Database& db, const std::string& peer, Monitor& monitor) {
  return naming_peer("export changes for", peer, [&] {
    if (const std::unique_ptr<Database> store = open_store(peer)) {
      const Snapshot snapshot(*store);
      return changes_missing_from(*store, db);
    }
    MentionedIds mentioned;
    for (std::string& id : read_change_file(peer, mentioned, monitor)) mentioned.ids.push_back(std::move(id));
    std::vector<Key> known;
    for (const std::string& id : mentioned.ids) {
      if (const auto change = find_change(db, id)) known.push_back(*change);
    }
    return changes_beyond(db, known);
  });
}

void export_changes(Database& db, const std::vector<Key>& changes, const std::string& path,
                    Overwrite overwrite, Monitor& monitor) {
  refuse_to_replace_store(path);
  ChangeFileWriter file(path, overwrite, landmarks_of(db));
  send_changes(db, changes, file, monitor);
  file.commit();
}

}  // namespace stepstore
