#include "store/merge/peer.hpp"

#include <chrono>
#include <cstddef>
#include <string_view>

#include "store/base/fail.hpp"
#include "store/base/files.hpp"
#include "store/base/text.hpp"
#include "store/db/format.hpp"
#include "store/merge/change_file.hpp"

namespace stepstore {
namespace {

// By the application id in its header, so whatever its format and however damaged the rest is.
bool is_marked_as_store(const std::string& path) {
  constexpr std::string_view kMark = "STEP";
  constexpr std::size_t kMarkAt = 68;
  const std::string head = read_head(path, kMarkAt + kMark.size());
  return head.size() == kMarkAt + kMark.size() && head.ends_with(kMark) &&
         head.find('\0') != std::string::npos;
}

bool is_store(const std::string& path) {
  try {
    Database db(path, {.wait = std::chrono::milliseconds(0)});
    return db.integer("PRAGMA application_id") == kApplicationId;
  } catch (const Error& error) {
    return error.code() == ErrorCode::busy || is_marked_as_store(path);
  }
}

}  // namespace

std::unique_ptr<Database> open_peer(const Database& own, const std::string& path) {
  if (!file_exists(path)) fail(ErrorCode::io, "there is no such file");
  if (platform::status(path).is_directory())
    throw Error(ErrorCode::io, "it is a directory", "an archive's store is its data/store.db");
  try {
    auto db = std::make_unique<Database>(path, own.options_for_peer());
    if (holds_store(*db)) return db;
  } catch (const Error& error) {
    if (error.code() != ErrorCode::format) throw;
    if (is_change_file(path)) return nullptr;
    if (read_head(path, 6) == "SQLite") throw;
  }
  fail(ErrorCode::format, "it is neither a store nor a change file");
}

void refuse_to_replace_store(const std::string& path) {
  if (!platform::status(path).is_file() || !is_store(path)) return;
  throw Error(ErrorCode::invalid,
              quote(path) + " is a store, which a change file never replaces, nor any other export",
              "to give it this store's changes, open it and merge this store");
}

}  // namespace stepstore
