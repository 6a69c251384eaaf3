#pragma once

#include <functional>
#include <memory>

#include "store/db/cache_size.hpp"
#include "store/db/database.hpp"

// Ways for one statement to read on two cores. Each falls back to one, with the same result.
namespace stepstore {

// Another connection to the file of `db`, for another thread. `db` must be reading, and its lock keeps
// writers out, so both see one state of the store. Null if the store is small or is being written, or if
// anything else is in the way. `prepare` is run on it first, and may refuse it.
std::unique_ptr<Database> open_second_reader(Database& db, std::function<void()> check,
                                             const std::function<bool(Database&)>& prepare = {});

// Runs `scan` on a second thread while `meanwhile` runs on this one. `scan` must use no other database than
// the one that it is given, and no more of that than the tables of format 1.
void scan_aside(Database& db, const std::function<void(Database&)>& scan,
                const std::function<void()>& meanwhile);

// While this lives, SQLite sorts in short runs, on threads of its own. A run is as long as the page cache, so
// that is smaller meanwhile.
class ParallelSorting {
 public:
  explicit ParallelSorting(Database& db);
  ParallelSorting(const ParallelSorting&) = delete;
  ParallelSorting& operator=(const ParallelSorting&) = delete;
  ~ParallelSorting();

 private:
  Database& db_;
  CacheSize cache_;
  int threads_;
};

}  // namespace stepstore
