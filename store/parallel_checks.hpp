#pragma once

#include <atomic>
#include <cstddef>
#include <future>
#include <memory>
#include <vector>

#include "store/damage.hpp"

namespace stepstore {

// Runs checks for damage on two cores. A second thread, with a connection of its own, starts on them at once.
// The caller is free for other reading, and takes those that are left when it calls `finish`. The caller's
// snapshot keeps writers out, so both see one state of the store.
class ParallelChecks {
 public:
  // `db` must be in a transaction. A store that is small, or is being written, gets no second thread.
  ParallelChecks(Database& db, Monitor& monitor, std::vector<DamageCheck> checks);
  ParallelChecks(const ParallelChecks&) = delete;
  ParallelChecks& operator=(const ParallelChecks&) = delete;
  ~ParallelChecks();

  // In the order of the checks.
  Findings finish();

 private:
  // The caller's monitor belongs to the caller's thread.
  struct Stopper final : Monitor {
    void progress(std::string_view task, std::uint64_t done, std::uint64_t total) override;
    std::atomic<bool> stopped = false;
  };

  std::unique_ptr<Database> open_reader();
  void work(Database& db, Monitor& monitor);

  Database& db_;
  Monitor& monitor_;
  std::vector<DamageCheck> checks_;
  std::vector<Findings> findings_;  // of each
  std::atomic<std::size_t> next_ = 0;
  Stopper stopper_;
  std::unique_ptr<Database> second_reader_;
  std::future<void> second_thread_;
};

}  // namespace stepstore
