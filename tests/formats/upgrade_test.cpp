#include <fmt/format.h>

#include <catch2/catch.hpp>
#include <filesystem>

#include "query/words/words.hpp"
#include "store/db/format.hpp"
#include "store/db/schema.hpp"
#include "tests/support/cases.hpp"
#include "tests/support/fleet.hpp"
#include "tests/support/samples.hpp"

namespace stepstore::test {
namespace {

// With its default columns and its audit trail.
Lines everything_in(Store& store) {
  Lines all;
  for (const Kind& kind : vocabulary().kinds) {
    if (kind.name == "change") continue;
    all.emplace_back(kind.plural);
    for (std::string& row : ask(store, fmt::format("{} during 2000-01-01 to 2025-12-31", kind.plural)))
      all.push_back(std::move(row));
  }
  for (std::string& row : ask(store, "changes of unit E1 union changes of location TYPO"))
    all.push_back(std::move(row));
  return all;
}

Lines schema_in(const std::string& path) {
  Lines schema = Database(path, {}).texts("SELECT sql FROM sqlite_schema WHERE sql NOT NULL ORDER BY name");
  for (std::string& sql : schema) sql = bare_sql(sql);
  return schema;
}

int format_in(const std::string& path) {
  Database db(path, {});
  return format_of(db);
}

struct OldSample : Sample {
  OldSample() : Sample(kOldestFormatVersion) {}

  Store open(Access access = Access::read_write) {
    Options options;
    options.access = access;
    options.on_notice = [this](std::string_view text) { notices.emplace_back(text); };
    return Store(store, options);
  }

  const std::string original = contents(store);
  Lines notices;
};

}  // namespace

TEST_CASE_METHOD(OldSample, "an old store answers about every kind as a new one does, and is not written") {
  Store fresh(path("fresh.db"));
  fresh.execute("merge ?", {store});
  const Lines expected = everything_in(fresh);

  const Access access = GENERATE(Access::read_write, Access::read_only, Access::questions_only);
  std::filesystem::permissions(store, std::filesystem::perms::owner_read);
  Store old = open(access);
  CHECK(everything_in(old) == expected);
  CHECK(ask(old, "check") == ask(fresh, "check"));
  CHECK(lines_of(old.sql("SELECT count(*) FROM installations")) == ask(fresh, "count installations ever"));
  CHECK((contents(store) == original));
}

TEST_CASE_METHOD(OldSample, "the first change upgrades an old store, and says so once") {
  Store old = open();
  const Lines before = everything_in(old);
  const Lines ids = ask(old, "changes select id order by id");
  notices.clear();
  old.execute("add location NEW; delete location NEW");
  std::erase(notices, "deleted 1 location");
  REQUIRE(notices.size() == 1);
  CHECK_THAT(notices.front(), Catch::Contains(fmt::format("from format 1 to format {}", kFormatVersion)));
  CHECK(format_in(store) == kFormatVersion);
  Lines after = everything_in(old);
  CHECK(std::erase_if(
            after, [](const std::string& row) { return row.ends_with("NEW | - | present | deleted"); }) == 1);
  CHECK(after == before);
  CHECK(ask(old, "changes where not summary like '% location NEW' select id order by id") == ids);

  Store fresh(path("fresh.db"));
  fresh.execute("merge ?", {store});
  CHECK(schema_in(store) == schema_in(path("fresh.db")));
  CHECK(ask(old, "check") == ask(fresh, "check"));
  // Rows of the old journal can still be read and put back.
  old.execute("undo (changes where summary like 'update unit E1%')");
  CHECK(ask(old, "unit E1 select name") == Lines{"-"});
}

TEST_CASE_METHOD(OldSample, "what changes nothing leaves an old store as it was") {
  Store old = open();
  const Lines before = everything_in(old);
  CHECK(code_of([&] { old.execute("add unit E1 of CF34"); }) == ErrorCode::rule);
  old.execute("begin; add part FAN; rollback");
  old.execute("merge ?", {path("sample.changes")});
  old.execute("archive ?", {path("new-bag")});
  CHECK(ask(old, "verify ?", {path("new-bag")}).empty());
  CHECK(format_in(path("new-bag/data/store.db")) == kFormatVersion);
  CHECK(everything_in(old) == before);
  CHECK(format_in(store) == kOldestFormatVersion);
  CHECK(ask(old, "add part FAN; count parts where id = 'FAN'") == Lines{"1"});
}

TEST_CASE_METHOD(OldSample, "a reader of an old store follows when another connection upgrades it") {
  Store reader = open(Access::read_only);
  CHECK(ask(reader, "count units where id = 'E9'") == Lines{"0"});
  Store writer = open();
  writer.execute("add unit E9 of CF34");
  CHECK(ask(reader, "count units where id = 'E9'") == Lines{"1"});
  CHECK(everything_in(reader) == everything_in(writer));
  CHECK(lines_of(reader.sql("SELECT count(*) FROM temp.sqlite_schema")) == Lines{"0"});
}

}  // namespace stepstore::test
