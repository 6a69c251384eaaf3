#include <fmt/format.h>

#include <algorithm>
#include <catch2/catch.hpp>
#include <cstddef>
#include <optional>
#include <random>
#include <set>
#include <string>
#include <vector>

#include "query/statements/left_out.hpp"
#include "store/base/text.hpp"
#include "store/db/database.hpp"
#include "store/merge/receiver.hpp"
#include "store/merge/recovery/remake.hpp"
#include "tests/merge/copies.hpp"
#include "tests/support/errors.hpp"
#include "tests/support/fleet.hpp"

namespace stepstore::test {
namespace {

using Catch::Contains;

constexpr std::size_t kPageBytes = 4096;

Lines everything_in(const std::string& path) {
  Store store(path, {.access = Access::read_only});
  Lines lines;
  for (const char* question : {"units ever select id, name, part, category, slots", "installations ever",
                               "readings ever", "moves ever", "locations select id, name, latitude, parents",
                               "changes select id, recorded, author, reason, summary, depth",
                               "changes of unit E5 select id", "conflicts"}) {
    for (std::string& line : ask(store, question)) lines.push_back(std::move(line));
  }
  return lines;
}

bool check_speaks_up(const std::string& path) {
  try {
    Store store(path, {.access = Access::read_only});
    return !ask(store, "check").empty();
  } catch (const Error&) {
    return true;
  }
}

// The example fleet without the clock in it, so that a seed harms the same byte in every run.
std::string timeless_fleet() {
  const Fleet fleet;
  Database source(fleet.path, {});
  const std::string path = fleet.scratch.path("timeless.db");
  Monitor monitor;
  Connection(path, {}, monitor).write("", {}, [&](Writer& writer) {
    Receiver receiver(writer);
    std::set<std::string> parents;
    for (const Key change : source.keys("SELECT number FROM change ORDER BY number")) {
      std::vector<Operation> operations;
      read_change(source, writer.tables(), change,
                  [&](const Operation& each) { operations.push_back(each); });
      ChangeNote note = read_header(source, change).note;
      note.recorded = change * kMillisPerDay;
      note.author = "office";
      parents = {recovery::send_as_change(operations, note, parents, receiver)};
    }
    receiver.finish();
  });
  return contents(path);
}

struct Damaged {
  static const std::string& bytes() {
    static const std::string made = timeless_fleet();
    return made;
  }

  // The offset of a table's first page.
  [[nodiscard]] std::size_t root_of(const char* table) const {
    const auto page =
        Database(path, {}).integer("SELECT rootpage FROM sqlite_schema WHERE name = ?1", {table});
    return static_cast<std::size_t>(page.value() - 1) * kPageBytes;
  }

  // Returns the losses.
  Lines recover(const std::string& bytes, bool with_peer) {
    const std::string damaged = scratch.write("damaged.db", bytes);
    saved = scratch.path(fmt::format("saved-{}.db", ++count));
    Store store(saved);
    Lines losses =
        ask(store, fmt::format("recover {}{}", quote(damaged), with_peer ? " using " + quote(path) : ""));
    CHECK(contents(damaged) == bytes);
    for (const std::string& finding : ask(store, "check"))
      CHECK_THAT(finding, !Catch::Matches("(file|journal|reference|derived) .*"));
    if (!losses.empty() && !kIsCore)
      CHECK_THAT(ask(store, fmt::format("archive {0}; verify {0}", quote(saved + ".bag"))),
                 Catch::Equals(Lines{}));
    return losses;
  }

  Scratch scratch;
  std::string path = scratch.write("fleet.db", bytes());
  std::string saved;
  int count = 0;
};

TEST_CASE_METHOD(Damaged, "no answer changes unless check says so, and recover loses nothing in silence",
                 "[seeds]") {
  const Lines answers = everything_in(path);
  // Most of a small store is blank, or the text of its schema. The rows lie at the ends of the other pages.
  std::vector<std::size_t> places;
  for (std::size_t at = 0; at < bytes().size(); at += kPageBytes) {
    const std::string_view page = std::string_view(bytes()).substr(at, kPageBytes);
    const std::size_t stride = page.find("CREATE ") != std::string_view::npos ? 50 : 1;
    for (std::size_t i = 0; i < page.size(); i += stride) {
      if (page[i] != 0) places.push_back(at + i);
    }
  }
  int noticed = 0;
  for (const unsigned seed : seeds(12)) {
    CAPTURE(seed);
    std::mt19937 random(seed);
    std::string harmed = bytes();
    const std::size_t place = places[random() % places.size()];
    if (seed % 6 == 0) {
      harmed.resize(std::max(place, std::size_t{100}));
    } else {
      harmed[place] = static_cast<char>(harmed[place] ^ (1 << random() % 8));
    }
    CAPTURE(place);
    const std::string file = scratch.write("harmed.db", harmed);
    if (!check_speaks_up(file)) {
      REQUIRE(everything_in(file) == answers);
      continue;
    }
    ++noticed;
    const bool with_peer = seed % 4 == 0;
    const Lines losses = recover(harmed, with_peer);
    CAPTURE(losses);
    if (losses.empty() || with_peer) REQUIRE(everything_in(saved) == answers);
  }
  CHECK(noticed > 0);
}

TEST_CASE_METHOD(Damaged, "a flipped value is named, is not archived, and comes back from the journal") {
  std::string harmed = bytes();
  harmed[harmed.find("JET-2", root_of("product")) + 4] = '3';
  Store store(scratch.write("harmed.db", harmed));
  CHECK_THAT(join(ask(store, "check"), "\n"), Contains(R"(its id is "JET-3", but the journal has "JET-2")"));
  CHECK_THAT(recover(harmed, false), Catch::Equals(Lines{}));
  CHECK(everything_in(saved) == everything_in(path));
  CHECK_THAT(error_of([&] { Store(saved).execute("recover " + quote(path)); }),
             Contains("has changes already"));
}

TEST_CASE_METHOD(Damaged,
                 "a damaged change is not exported, and is made again from the tables or taken from a peer") {
  const std::string frame =
      Database(path, {}).text("SELECT operations FROM change_block ORDER BY change LIMIT 1 OFFSET 2").value();
  std::string harmed = bytes();
  harmed[harmed.rfind(frame.substr(0, 60)) + 50] ^= 1;
  Store store(scratch.write("harmed.db", harmed));
  CHECK_THAT(error_of([&] { store.execute("export changes to " + quote(scratch.path("all.changes"))); }),
             Contains("does not match its id") && Contains("recover"));

  CHECK_THAT(recover(harmed, true), Catch::Equals(Lines{}));
  CHECK(everything_in(saved) == everything_in(path));

  const Lines losses = recover(harmed, false);
  REQUIRE(losses.size() == 1);
  CHECK_THAT(losses.front(), Contains("is damaged"));
  Store original(path);
  Store remade(saved);
  for (const char* question :
       {"installations ever", "moves ever", "readings ever", "changes select reason, summary"})
    CHECK(ask(remade, question) == ask(original, question));
}

TEST_CASE_METHOD(Damaged,
                 "a thing of which only some rows are left is made whole, or else dropped and listed") {
  const auto without_journal_and = [&](const char* table) {
    std::string harmed = bytes();
    for (const std::string& frame : Database(path, {}).texts("SELECT operations FROM change_block"))
      harmed[harmed.rfind(frame.substr(0, 40)) + 1] ^= 1;
    return harmed.replace(root_of(table), kPageBytes, kPageBytes, '\0');
  };
  const auto answer = [](const std::string& file, const char* question) {
    Store store(file);
    return ask(store, question);
  };
  recover(without_journal_and("product_definition"), false);
  CHECK(answer(saved, "installations ever") == answer(path, "installations ever"));

  CHECK_THAT(
      join(recover(without_journal_and("attachment_slot_on_product"), false), "\n"),
      Contains("of product_definition_formation") && Contains("was dropped: a row that it needs is lost"));
  CHECK(answer(saved, "slots ever").empty());
  CHECK(answer(saved, "readings ever") == answer(path, "readings ever"));
}

TEST_CASE("a store that is large enough for two threads is checked as a small one is") {
  const Scratch scratch;
  const std::string path = scratch.path("large.db");
  Store(path).execute("add part PUMP with description = ?", {std::string(3'000'000, 'x')});
  CHECK_FALSE(check_speaks_up(path));
  Store writer(path);
  CHECK_THAT(ask(writer, "begin; add part FAN; check"), Catch::Equals(Lines{}));
  writer.execute("rollback");

  std::string harmed = contents(path);
  harmed[harmed.find(std::string(100, 'x'), harmed.size() / 2)] = 'y';
  Store store(scratch.write("harmed.db", harmed));
  const Lines findings = ask(store, "check");
  REQUIRE(findings.size() == 1);
  CHECK_THAT(findings.front().substr(0, 100), Contains("part PUMP is not what the journal says"));
}

TEST_CASE_METHOD(Damaged, "the journal is found without the first page, and without the list of parents") {
  for (const std::size_t page : {std::size_t{0}, root_of("change_parent"), root_of("change_head")}) {
    CAPTURE(page);
    CHECK_THAT(recover(std::string(bytes()).replace(page, kPageBytes, kPageBytes, '\0'), false),
               Catch::Equals(Lines{}));
    CHECK(everything_in(saved) == everything_in(path));
  }
  CHECK_THAT(error_of([&] { recover("id,name\nE1,one\n", false); }),
             Contains("nothing in it is of a stepstore store"));
}

}  // namespace
}  // namespace stepstore::test
