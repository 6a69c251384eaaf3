#include "store/parallel_checks.hpp"

#include <chrono>
#include <system_error>
#include <utility>

#include "store/base/fail.hpp"
#include "store/core/module.hpp"
#include "store/db/format.hpp"
#include "store/db/functions.hpp"
#include "store/db/second_core.hpp"

namespace stepstore {
namespace {

constexpr std::chrono::milliseconds kTimeBetweenReports{50};

}  // namespace

ParallelChecks::ParallelChecks(Database& db, Monitor& monitor, std::vector<DamageCheck> checks)
    : db_(db),
      monitor_(monitor),
      checks_(std::move(checks)),
      findings_(checks_.size()),
      second_reader_(open_reader()) {
  try {
    if (second_reader_)
      second_thread_ = std::async(std::launch::async, [this] { work(*second_reader_, stopper_); });
  } catch (const std::system_error&) {
    second_reader_.reset();
  }
}

ParallelChecks::~ParallelChecks() {
  stopper_.stopped = true;
  if (second_thread_.valid()) second_thread_.wait();
}

void ParallelChecks::Stopper::progress(std::string_view /*task*/, std::uint64_t /*done*/,
                                       std::uint64_t /*total*/) {
  if (stopped) fail(ErrorCode::cancelled, "the check was stopped");
}

// Null if anything is in the way, since one thread can do it all.
std::unique_ptr<Database> ParallelChecks::open_reader() {
  const auto check = [this] { stopper_.progress("", 0, 0); };
  return open_second_reader(db_, check, [this](Database& reader) {
    define_store_functions(reader);
    db_.model().attach(reader, stopper_);
    return holds_store(reader);
  });
}

void ParallelChecks::work(Database& db, Monitor& monitor) {
  for (std::size_t i = next_++; i < checks_.size(); i = next_++)
    run_despite_damage(checks_[i], db, monitor, findings_[i]);
}

Findings ParallelChecks::finish() {
  work(db_, monitor_);
  if (second_thread_.valid()) {
    while (second_thread_.wait_for(kTimeBetweenReports) != std::future_status::ready)
      monitor_.progress("looking for damage", 0, 0);
    second_thread_.get();
  }
  Findings all;
  for (const Findings& some : findings_) all.insert(all.end(), some.begin(), some.end());
  return all;
}

}  // namespace stepstore
