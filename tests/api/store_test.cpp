#include <sqlite3.h>

#include <atomic>
#include <catch2/catch.hpp>
#include <filesystem>
#include <thread>

#include "query/statements/forms.hpp"
#include "store/base/files.hpp"
#include "store/base/text.hpp"
#include "tests/support/errors.hpp"
#include "tests/support/fleet.hpp"

using namespace stepstore;
using namespace stepstore::test;
using namespace std::chrono_literals;
using Catch::Contains;

namespace {

// With 2,000 more units of one part, a question that goes from each to all the others 14 times.
struct Crowd : Fleet {
  Crowd() {
    Store store(path);
    store.execute("begin");
    Statement add = store.prepare("add unit ? of HMU");
    for (int i = 0; i < 2000; ++i) add.execute({"U" + std::to_string(i)});
    store.execute("commit");
    for (int i = 0; i < 14; ++i) runaway_question += "part.units.";
    runaway_question += "id like '%none%'";
  }

  std::string runaway_question = "count units where ";
};

Lines files_in(const Scratch& scratch) {
  Lines names;
  for (const auto& entry : std::filesystem::directory_iterator(scratch.directory()))
    names.push_back(entry.path().filename().string());
  return names;
}

void run_sqlite(const std::string& path, const char* sql) {
  sqlite3* db = nullptr;
  sqlite3_open(path.c_str(), &db);
  CHECK(sqlite3_exec(db, sql, nullptr, nullptr, nullptr) == SQLITE_OK);
  sqlite3_close(db);
}

}  // namespace

TEST_CASE_METHOD(Fleet, "a prepared statement resolves its names each time it runs") {
  Store store(path);
  Statement occupant = store.prepare("units in slot ? at ? select id");
  CHECK(occupant.parameter_count() == 2);
  const Instant summer = std::chrono::sys_days(2022y / 7 / 1);
  CHECK(lines_of(occupant.execute({"JET-1/LEFT", "2020-01-01"})) == Lines{"E1"});
  CHECK(lines_of(occupant.execute({"JET-1/LEFT", summer})) == Lines{"E4"});
  CHECK(code_of([&] { occupant.execute({"JET-3/LEFT", summer}); }) == ErrorCode::name);
  store.execute("add unit JET-3 of E190; add unit E6 of CF34; install E6 in JET-3/LEFT at 2022-01-01");
  CHECK(lines_of(occupant.execute({"JET-3/LEFT", summer})) == Lines{"E6"});

  CHECK(code_of([&] { occupant.execute({"JET-1/LEFT"}); }) == ErrorCode::invalid);
  CHECK(code_of([&] { store.prepare("parts; units"); }) == ErrorCode::syntax);
}

TEST_CASE_METHOD(Fleet, "a parameter is text, and never syntax") {
  Store store(path);
  const std::string text =
      GENERATE(R"(X"; delete units; --)", "x' OR '1'='1", "(units)", "?", "null", "%", "{start}", "?1");
  store.execute("add part ? with name = ? because ?", {text, text, text});
  CHECK(ask(store, "part ? select id, name", {text}) == Lines{text + " | " + text});
  CHECK(ask(store, "count parts where name = ?", {text}) == Lines{"1"});
  CHECK(ask(store, "count units") == Lines{"9"});
}

TEST_CASE_METHOD(Fleet, "a parameter that makes no sense is refused") {
  Store store(path);
  const std::vector<std::pair<std::string, Value>> cases{
      {"add part ?", Null()},
      {"add part ?", List{"A", "B"}},
      {"add part ?", std::string("a\0b", 3)},
      {"add part ?", "\xFF"},
      {"units at ?", Instant::max()},
      {"units at ?", Instant::min()},
      {"units limit ?", std::int64_t{-1}},
      {"record JET-1 with hours = ?", std::numeric_limits<double>::quiet_NaN()},
      {"record JET-1 with hours = ?", std::numeric_limits<double>::infinity()},
  };
  for (const auto& bad : cases) {
    CAPTURE(bad.first);
    CHECK(code_of([&] { store.execute(bad.first, {bad.second}); }) == ErrorCode::invalid);
  }
  CHECK(contents(path) == bytes());
}

TEST_CASE_METHOD(Fleet, "a result outlives a change, and its store") {
  const Lines engines{"E1", "E2", "E3", "E4", "E5"};
  std::optional<Store> store(path);
  Result before = store->execute("engines select id");
  store->execute("add unit E6 of CF34");
  const Lines after_change = lines_of(std::move(before));
  CHECK(after_change == engines);

  Statement count = store->prepare("count engines");
  Result inside = store->execute("begin; delete unit E6; engines select id");
  store.reset();
  const Lines after_store = lines_of(std::move(inside));
  CHECK(after_store == engines);
  CHECK(lines_of(count.execute()) == Lines{"6"});
}

TEST_CASE_METHOD(Fleet, "a group is kept or dropped whole, and a failed statement alone") {
  Store store(path);
  Store other(path);
  store.execute("begin; add part FAN");
  CHECK(code_of([&] { store.execute("install E2 in JET-1/LEFT"); }) == ErrorCode::rule);
  CHECK(store.in_transaction());
  CHECK(ask(other, "count parts") == Lines{"3"});
  store.execute("add part PUMP; commit");
  CHECK_FALSE(store.in_transaction());
  CHECK(ask(other, "count parts") == Lines{"5"});
  CHECK(ask(store, "begin; add part VALVE; rollback; count parts") == Lines{"5"});
}

TEST_CASE_METHOD(Crowd, "another thread can cancel a question") {
  Store store(path);
  std::atomic<bool> ended = false;
  std::thread canceller([&] {
    for (; !ended; std::this_thread::sleep_for(20ms)) store.cancel();
  });
  const std::string error = error_of([&] { store.execute(runaway_question); });
  ended = true;
  canceller.join();
  CHECK(error == "the statement was cancelled");
  CHECK(ask(store, "count engines") == Lines{"5"});
}

TEST_CASE_METHOD(Crowd, "the time limit ends a runaway question") {
  Store store(path, {.access = Access::questions_only, .time_limit = 100ms});
  const std::string endless = "WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT ";
  CHECK_THAT(error_of([&] { store.execute(runaway_question); }), Contains("time limit of 100 ms"));
  CHECK(code_of([&] { store.sql(endless + "max(i) FROM n"); }) == ErrorCode::cancelled);
  CHECK(code_of([&] { lines_of(store.sql(endless + "i FROM n")); }) == ErrorCode::cancelled);
}

TEST_CASE_METHOD(Fleet, "questions-only refuses every other statement, and touches no file") {
  const std::filesystem::path home = std::filesystem::current_path();
  std::filesystem::current_path(scratch.directory());
  Store store(path, {.access = Access::questions_only});
  for (const StatementForm& form : statement_forms()) {
    const Script script = split_script(std::string(form.example) + ";");
    std::size_t tried = 0;
    for (const Span span : script.statements) {
      const std::string_view text = form.example.substr(span.begin, span.end - span.begin);
      if (!text.starts_with(verb_of(form))) continue;
      CAPTURE(text);
      CHECK((code_of([&] { store.execute(text); }) == ErrorCode::denied) == (form.effect != Effect::reads));
      ++tried;
    }
    CAPTURE(form.pattern);
    CHECK(tried > 0);
  }
  for (const char* sql : {"ATTACH 'other.db' AS other", "VACUUM INTO 'other.db'", "PRAGMA query_only = OFF",
                          "WITH a AS (SELECT 1) DELETE FROM product", "CREATE TEMP TABLE t (a)"}) {
    CAPTURE(sql);
    CHECK(code_of([&] { store.sql(sql); }) == ErrorCode::denied);
  }
  std::filesystem::current_path(home);
  CHECK(lines_of(store.sql("SELECT * FROM pragma_temp_store")) == Lines{"2"});
  CHECK(files_in(scratch) == Lines{"fleet.db"});
  CHECK(contents(path) == bytes());
}

TEST_CASE_METHOD(Fleet, "a file that is foreign or newer is refused untouched") {
  run_sqlite(path, "PRAGMA user_version = 99");
  run_sqlite(scratch.path("foreign.db"), "CREATE TABLE t (a)");
  run_sqlite(scratch.path("wal.db"), "PRAGMA journal_mode = WAL; CREATE TABLE t (a)");
  scratch.write("byte", "x");
  scratch.write("text", std::string(5000, 'x'));
  const Lines names = files_in(scratch);
  for (const std::string& name : names) {
    CAPTURE(name);
    const std::string before = contents(scratch.path(name));
    CHECK_THAT(error_of([&] { Store(scratch.path(name)).execute("add part FAN"); }),
               Contains(name == "fleet.db" ? "newer than this program" : "is not a stepstore store"));
    CHECK(contents(scratch.path(name)) == before);
  }
  CHECK(files_in(scratch).size() == names.size());
}

TEST_CASE("nothing is created before the first change that succeeds") {
  const Scratch scratch;
  Store store(scratch.path("new.db"));
  for (const char* text :
       {"parts", "add unit E1 of CF34", "add part", "begin; add part A; rollback", "begin; commit"}) {
    CAPTURE(text);
    code_of([&] { store.execute(text); });
    CHECK(files_in(scratch).empty());
  }
  Store(scratch.path("new.db")).execute("begin; add part A");
  CHECK(files_in(scratch).empty());
  store.execute("add part A");
  CHECK(files_in(scratch) == Lines{"new.db"});
}

TEST_CASE("a change is not lost to an empty file that another store removes") {
  const Scratch scratch;
  const std::string path = scratch.path("new.db");
  Store first(path);
  first.execute("begin");
  Store second(path);
  const auto pause = GENERATE(0ms, 100ms);
  std::thread giver([&] {
    std::this_thread::sleep_for(pause);
    first.execute("rollback");
  });
  const std::string error = error_of([&] { second.execute("add part A"); });
  giver.join();
  CHECK(error == "(no error)");
  CHECK(ask(first, "parts select id") == Lines{"A"});
}

TEST_CASE_METHOD(Fleet, "a callback cannot run a statement") {
  std::optional<Store> store;
  ErrorCode inner{};
  store.emplace(path, Options{.on_notice = [&](std::string_view) {
                  inner = code_of([&] { store->execute("parts"); });
                }});
  store->execute("update unit E1 with name = 'one'");
  CHECK(inner == ErrorCode::invalid);
}
