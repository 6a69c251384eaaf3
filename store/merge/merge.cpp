#include "store/merge/merge.hpp"

#include <memory>

#include "store/base/fail.hpp"
#include "store/base/text.hpp"
#include "store/core/things.hpp"
#include "store/journal/kept_files.hpp"
#include "store/journal/lineage.hpp"
#include "store/merge/change_file.hpp"
#include "store/merge/peer.hpp"
#include "store/merge/receiver.hpp"

namespace stepstore {
namespace {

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

// That a receiver will take them: each matches its id, has its kept files, and has its place after its
// parents. Returns the files that each keeps.
KeptFiles require_readable(Database& db, const std::vector<Key>& changes, Monitor& monitor) {
  const auto refuse = [&](const std::string& fault) {
    throw Error(ErrorCode::format, fmt::format("{} is damaged: {}", quote(db.path()), fault),
                "in a new store, recover \"FILE\" saves all that it still holds");
  };
  Tables tables(db);
  KeptFiles files;
  for (std::size_t done = 0; const Key change : changes) {
    monitor.progress("checking changes", done++, changes.size());
    const auto note_files = [&](const Operation& operation) {
      if (const std::string* digest = kept_file_of(db, operation)) files.emplace(change, *digest);
    };
    if (!is_intact(db, change, [&](std::string_view block) { decode_block(block, tables, note_files); }))
      refuse(describe_change(db, change) + " does not match its id");
    if (!is_placed_rightly(db, change))
      refuse("the ancestry of " + describe_change(db, change) + " is wrong");
  }
  for (const auto& [change, digest] : files) {
    if (!is_kept_whole(db, digest, monitor))
      refuse("a file that " + describe_change(db, change) + " kept does not match its SHA-256");
  }
  return files;
}

}  // namespace

std::size_t merge(Writer& writer, const std::string& peer) {
  return naming_peer("merge", peer, [&] {
    Receiver receiver(writer);
    if (const std::unique_ptr<Database> store = open_peer(writer.db(), peer)) {
      writer.db().model().attach(*store, writer.monitor());
      const Snapshot snapshot(*store);
      send_changes(*store, changes_missing_from(writer.db(), *store), kept_files(*store), receiver,
                   writer.monitor());
    } else {
      read_change_file(peer, receiver, writer.monitor());
    }
    return receiver.finish();
  });
}

std::vector<Key> changes_for(Database& db, const std::string& peer, Monitor& monitor) {
  return naming_peer("export changes for", peer, [&] {
    if (const std::unique_ptr<Database> store = open_peer(db, peer)) {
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
  const KeptFiles files = require_readable(db, changes, monitor);
  ChangeFileWriter file(path, overwrite, landmarks_of(db));
  send_changes(db, changes, files, file, monitor);
  file.commit();
}

}  // namespace stepstore
