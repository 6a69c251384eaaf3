#include "store/merge/undo.hpp"

#include <algorithm>
#include <set>
#include <string>

#include "store/base/fail.hpp"
#include "store/base/text.hpp"
#include "store/db/cache_size.hpp"
#include "store/merge/reversal.hpp"

namespace stepstore {
namespace {

// Rows leave their indexes in no order, while their history pours through the same cache.
constexpr int kUndoCacheMebibytes = 128;

[[noreturn]] void refuse_as_void(Database& db, const UndoProgress& progress) {
  const std::string name =
      progress.undone.size() == 1 ? describe_change(db, *progress.undone.begin()) : "those changes";
  if (!progress.duplicates.empty()) {
    std::set<Key> all = progress.undone;
    all.insert(progress.duplicates.begin(), progress.duplicates.end());
    std::vector<std::string> names;
    names.reserve(all.size());
    for (const Key change : all) names.push_back(fmt::format("change {:.8}", read_header(db, change).id));
    throw Error(ErrorCode::invalid,
                fmt::format("there is nothing to undo: {} did the same on another copy",
                            describe_change(db, *progress.duplicates.begin())),
                fmt::format("to take it back everywhere: undo all ({})", join(names, " union ")));
  }
  if (progress.met_keep) {
    throw Error(ErrorCode::invalid,
                fmt::format("there is nothing to undo: {} only kept what another had deleted", name),
                "delete it again");
  }
  fail(ErrorCode::invalid, "there is nothing to undo: the store is already as it would be without {}", name);
}

}  // namespace

std::vector<Key> undo(Writer& writer, std::vector<Key> changes) {
  Database& db = writer.db();
  if (changes.size() == 1 && is_completion(db, changes.front())) {
    throw Error(ErrorCode::invalid, "a merge made that change, to add what other changes call for",
                "undo one of those, and its share of this one goes with it");
  }
  const CacheSize large(db, kUndoCacheMebibytes);
  Lineage lineage(db);
  std::ranges::sort(changes, [&](Key a, Key b) { return lineage.sorts_before(b, a); });
  UndoProgress progress;
  for (const Key change : changes) {
    progress.undone.insert(change);
    progress.duplicates.erase(change);
    if (is_superseded(db, change)) continue;
    try {
      reverse_change(writer, change, progress);
    } catch (const Error& error) {
      if (error.code() != ErrorCode::rule) throw;
      throw Error(error.code(), fmt::format("cannot undo {}: {}", describe_change(db, change), error.what()),
                  error.hint());
    }
    writer.reconciler().settle();
  }
  if (!progress.wrote) refuse_as_void(db, progress);
  writer.settle();
  return {progress.duplicates.begin(), progress.duplicates.end()};
}

}  // namespace stepstore
