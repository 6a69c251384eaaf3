#include <sqlite3.h>

#include <catch2/catch.hpp>
#include <filesystem>
#include <random>
#include <set>

#include "store/base/digest.hpp"
#include "store/base/files.hpp"
#include "store/base/text.hpp"
#include "store/check.hpp"
#include "store/connection.hpp"
#include "store/db/format.hpp"
#include "tests/faults/disk.hpp"
#include "tests/merge/contents.hpp"
#include "tests/support/errors.hpp"
#include "tests/support/fleet.hpp"
#include "tests/support/samples.hpp"

using namespace stepstore;
using namespace stepstore::test;

namespace {

struct Scenario {
  std::string_view name;
  std::string_view text;  // $DIR holds its inputs
  bool spills = false;  // with so small a cache that pages are written before the commit, as for a large file
  bool first = false;   // on no store at all
  bool upgrades = false;  // on the sample of the oldest format
  // Of its hundreds of like calls only every nth is tried, and all of the last, which commit.
  std::size_t stride = 1;
};

constexpr std::array kScenarios{
    Scenario{"install", "install E4 in JET-2/RIGHT at 2025-03-01"},
    Scenario{"import", R"(import installations from "$DIR/log.csv")", true},
    Scenario{"merge", R"(merge "$DIR/tablet.db")", true},
    Scenario{.name = "upgrade", .text = "add part FAN", .upgrades = true, .stride = 19},
};

constexpr std::size_t kCallsOfCommit = 6;

int keep_cache_size(void* /*context*/, int action, const char* name, const char* /*value*/,
                    const char* /*db*/, const char* /*trigger*/) {
  return action == SQLITE_PRAGMA && std::string_view(name) == "cache_size" ? SQLITE_IGNORE : SQLITE_OK;
}

int shrink_cache(sqlite3* db, char** /*error*/, const void* /*api*/) {
  sqlite3_exec(db, "PRAGMA cache_size = 24", nullptr, nullptr, nullptr);
  return sqlite3_set_authorizer(db, keep_cache_size, nullptr);
}

// One scenario, and what the store must hold before and after it.
class Trial {
 public:
  explicit Trial(const Scenario& scenario)
      : spills_(scenario.spills),
        upgrades_(scenario.upgrades),
        text_(replace_all(scenario.text, "$DIR", inputs_.directory())) {
    if (!scenario.first)
      initial_["store.db"] =
          scenario.upgrades ? contents(Sample(kOldestFormatVersion).store) : Fleet::bytes();
    inputs_.write("log.csv",
                  "unit,part,host,slot,from,to\nE4,CF34,JET-2,RIGHT,2025-03-01,2025-04-01\nE6,CF34,JET-2,"
                  "RIGHT,2025-04-01,\n");
    Store(inputs_.write("tablet.db", Fleet::bytes()))
        .execute("add unit E6 of CF34; replace E2 with E6 at 2025-03-01");
    reset();
    old_state = state();
    Store(path()).execute(text_);
    new_state = state();
    REQUIRE(old_state != new_state);
  }

  [[nodiscard]] std::string path() const { return site_.path("store.db"); }
  [[nodiscard]] const std::string& directory() const { return site_.directory(); }
  void reset() const { lay_out(initial_); }

  void lay_out(const Files& files) const {
    for (const char* name : {"store.db", "store.db-journal"}) std::filesystem::remove(site_.path(name));
    for (const auto& [name, bytes] : files) site_.write(name, bytes);
  }

  // The code of the error, if the change was not acknowledged.
  ErrorCode run() const {
    if (spills_) sqlite3_auto_extension(reinterpret_cast<void (*)()>(shrink_cache));
    const ErrorCode code = code_of([&] { Store(path()).execute(text_); });
    sqlite3_reset_auto_extension();
    return code;
  }

  // Reopens the store as a reader would. Gives a digest of its rows, or else what is wrong with it.
  std::string state() {
    Monitor monitor;
    std::optional<Connection> connection;
    if (file_exists(path() + "-journal"))
      connection.emplace(path(), ConnectionOptions{.read_only = true}, monitor);
    // Recovery mostly ends in bytes that have been examined before.
    std::string& state = examined_[file_exists(path()) ? contents(path()) : ""];
    if (!state.empty()) return state;
    connection.emplace(path(), ConnectionOptions{.read_only = true}, monitor);
    if (!connection->exists()) return state = "no store";
    Database& db = connection->db();
    const Findings findings = check_store(db, monitor);
    // The sample of a format has a conflict and a board's violations on purpose.
    if (!findings.empty() && !upgrades_) return state = findings.front().message;
    Lines rows = model_of(db);
    for (const Finding& finding : findings) rows.push_back(finding.message);
    append_rows(db, "format",
                "SELECT sql FROM main.sqlite_schema UNION ALL SELECT * FROM pragma_user_version", rows);
    append_rows(db, "change", "SELECT depth, summary FROM change ORDER BY number", rows);
    return state = to_hex(sha256(join(rows, "\n")));
  }

  std::string old_state;
  std::string new_state;

 private:
  Scratch inputs_;
  Scratch site_;
  bool spills_;
  bool upgrades_;
  std::string text_;
  Files initial_;
  std::map<std::string, std::string> examined_;
};

using Luck = std::function<bool(const DiskEvent&)>;

// Which of the writes, creations and deletions that were not synced reach the disk all the same.
std::vector<std::pair<std::string_view, Luck>> kinds_of_luck() {
  const auto in_store = [](const DiskEvent& event) { return event.name == "store.db"; };
  return {
      {"none", [](const DiskEvent&) { return false; }},
      {"all", [](const DiskEvent&) { return true; }},
      {"those of the store", in_store},
      {"those of the journal", std::not_fn(in_store)},
      {"those of the directory", &DiskEvent::changes_directory},
      {"all but those of the directory", std::not_fn(&DiskEvent::changes_directory)},
      {"some", [random = std::mt19937(1)](const DiskEvent&) mutable { return random() % 2 == 0; }},
  };
}

std::size_t hash_of(const Files& files) {
  std::size_t hash = 0;
  for (const auto& [name, bytes] : files)
    hash += std::hash<std::string>()(name) ^ std::hash<std::string>()(bytes);
  return hash;
}

// Whether the journal grew after the store was first written to.
bool has_spilled(const std::vector<DiskEvent>& events) {
  const auto spill = std::ranges::find_if(events, [](const DiskEvent& event) {
    return event.kind == DiskEvent::Kind::write && event.name == "store.db";
  });
  return std::any_of(spill, events.end(), [](const DiskEvent& event) {
    return event.kind == DiskEvent::Kind::write && event.name != "store.db";
  });
}

void lose_power_at_every_point(const Scenario& scenario) {
  Trial trial(scenario);
  trial.reset();
  Disk disk(trial.directory());
  REQUIRE(trial.run() == ErrorCode{});
  const std::size_t acknowledged = disk.events().size();
  REQUIRE(has_spilled(disk.events()) == scenario.spills);
  const auto lucks = kinds_of_luck();
  REQUIRE((disk.after_power_loss(acknowledged, lucks[1].second) == files_in(trial.directory())));

  std::set<std::size_t> seen;
  for (std::size_t count = acknowledged + 1; count-- > 0;) {
    if (count % scenario.stride != 0 && count + kCallsOfCommit < acknowledged) continue;
    for (const auto& luck : lucks) {
      const Files files = disk.after_power_loss(count, luck.second);
      if (!seen.insert(hash_of(files)).second) continue;
      CAPTURE(scenario.name, count, acknowledged, luck.first);
      trial.lay_out(files);
      const std::string state = trial.state();
      if (count == acknowledged || state != trial.old_state) REQUIRE(state == trial.new_state);
    }
  }
}

}  // namespace

TEST_CASE("whichever call fails, the store reopens in the old state or the new") {
  const Scenario scenario = GENERATE(from_range(kScenarios));
  Trial trial(scenario);
  for (const Fault fault : {Fault::once, Fault::full, Fault::dead}) {
    // What a dead disk leaves behind is among the losses of power, so one scenario is enough.
    if (fault == Fault::dead && scenario.spills) continue;
    const auto fails_at = [&](std::size_t nth) {
      CAPTURE(scenario.name, fault, nth);
      trial.reset();
      Disk disk(trial.directory());
      disk.fail(fault, nth);
      const ErrorCode code = trial.run();
      const bool has_failed = disk.has_failed();
      // To delete the journal is to commit, so a failure after that leaves the new state.
      const bool committed = !disk.events().empty() && disk.events().back().kind == DiskEvent::Kind::remove &&
                             code != ErrorCode{};
      disk.fail(Fault::none);
      const std::string state = trial.state();
      REQUIRE(code == (has_failed ? ErrorCode::io : ErrorCode{}));
      if (!committed || state != trial.new_state)
        REQUIRE(state == (has_failed ? trial.old_state : trial.new_state));
      return has_failed;
    };
    std::size_t end = 0;
    while (fails_at(end)) end += scenario.stride;
    CHECK(end > 10);
    if (scenario.stride == 1) continue;
    for (std::size_t failures = 0; failures < kCallsOfCommit;) failures += fails_at(--end) ? 1 : 0;
  }
}

TEST_CASE("whenever the power fails, the store reopens whole, and keeps what it acknowledged") {
  lose_power_at_every_point(GENERATE(from_range(kScenarios)));
}

TEST_CASE("a loss of power during the first change leaves no store or a whole one") {
  lose_power_at_every_point({.name = "first change", .text = "add part FAN", .first = true});
}

TEST_CASE_METHOD(Fleet, "an open store works again once the disk has room") {
  Disk disk(scratch.directory());
  Store store(path);
  disk.fail(Fault::full, 5);
  CHECK_THROWS_WITH(store.execute("add part FAN"), Catch::EndsWith("the disk is full"));
  disk.fail(Fault::none);
  CHECK(ask(store, "add part FAN; count parts") == Lines{"4"});
  CHECK(ask(store, "check").empty());
}

TEST_CASE_METHOD(Fleet, "a group that cannot be committed is lost whole, and says so") {
  Disk disk(scratch.directory());
  Store store(path);
  store.execute("begin; add part FAN; add part PUMP");
  disk.fail(Fault::once);
  CHECK_THAT(error_of([&] { store.execute("commit"); }),
             Catch::EndsWith("everything since begin has been rolled back"));
  CHECK_FALSE(store.in_transaction());
  CHECK(ask(store, "count parts") == Lines{"3"});
}

TEST_CASE_METHOD(Fleet, "this disk does lose a commit whose journal's deletion is not synced") {
  const Disk disk(scratch.directory());
  Database(path, {OpenOptions::Mode::write})
      .run_script("PRAGMA synchronous = FULL; UPDATE product SET name = 'lost'");
  for (const auto& [name, bytes] :
       disk.after_power_loss(disk.events().size(), [](const DiskEvent&) { return false; }))
    scratch.write(name, bytes);
  Store store(path);
  CHECK(ask(store, "count parts where name = 'lost'") == Lines{"0"});
}
