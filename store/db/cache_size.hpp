#pragma once

#include <fmt/format.h>
#include <sqlite3.h>

#include <string>

#include "store/db/database.hpp"

namespace stepstore {

// Gives SQLite's cache of pages another size for as long as it lives.
class CacheSize {
 public:
  CacheSize(Database& db, int mebibytes)
      : db_(db), restore_(fmt::format("PRAGMA cache_size = {}", db.integer("PRAGMA cache_size").value())) {
    db.run_script(fmt::format("PRAGMA cache_size = {}", -1024 * mebibytes));
  }
  CacheSize(const CacheSize&) = delete;
  CacheSize& operator=(const CacheSize&) = delete;
  ~CacheSize() { sqlite3_exec(db_.handle(), restore_.c_str(), nullptr, nullptr, nullptr); }

 private:
  Database& db_;
  std::string restore_;
};

}  // namespace stepstore
