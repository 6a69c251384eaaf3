#include <catch2/catch.hpp>
#include <random>
#include <set>

#include "store/base/text.hpp"
#include "store/check.hpp"
#include "store/connection.hpp"
#include "store/journal/lineage.hpp"
#include "store/journal/text.hpp"
#include "store/model/locations/locations.hpp"
#include "tests/support/files.hpp"

namespace stepstore {
namespace {

TEST_CASE("lanes answer as a search of the parents would") {
  const test::Scratch scratch;
  Monitor monitor;
  Connection store(scratch.path("a.db"), {}, monitor);
  store.begin({});
  Database& db = store.db();
  std::mt19937 random(1);
  std::vector<std::set<Key>> known(1);
  for (Key change = 1; change <= 120; ++change) {
    std::set<std::string> parents;
    known.push_back({change});
    for (std::size_t count = change == 1 ? 0 : random() % 4; count > 0; --count) {
      const Key parent = change - 1 - static_cast<Key>(random() % std::min<Key>(change - 1, 8));
      parents.insert(std::to_string(parent));
      known.back().insert(known[parent].begin(), known[parent].end());
    }
    link_change(db, reserve_change(db), {std::to_string(change), {}, {parents.begin(), parents.end()}});
  }
  Lineage lineage(db);
  for (Key later = 1; later < std::ssize(known); ++later) {
    std::set<Key> ancestors;
    std::vector<Key> others;
    for (Key earlier = 1; earlier < std::ssize(known); ++earlier) {
      if (lineage.descends_from(later, earlier)) ancestors.insert(earlier);
      if (!known[later].contains(earlier)) others.push_back(earlier);
    }
    REQUIRE(ancestors == known[later]);
    REQUIRE(changes_beyond(db, {later}) == others);
  }
}

TEST_CASE("the journal reads as text, and check notices a change that was altered") {
  const test::Scratch scratch;
  Monitor monitor;
  Connection store(scratch.path("a.db"), {.author = "Ана"}, monitor);
  store.write("three steps", "a \"test\"\nof lines", [](Writer& writer) {
    const Key key = writer.insert("location", 7, {{"id", "H\\5"}});
    writer.update("location", key, {{"name", "Hangar"}});
    writer.erase({"location", key});
  });
  std::string text;
  write_journal_text(store.db(), monitor, [&](std::string_view piece) { text += piece; });
  const ChangeHeader header = read_header(store.db(), 1);
  CHECK(text.substr(text.find("\nchange ")) ==
        "\nchange " + header.id + "\nstore \"a.db\"\nrecorded " + format_instant(header.note.recorded) + R"(
author "Ана"
reason "a \"test\"\u000aof lines"
summary "three steps"
  insert location 7: id = "H\\5"
  update location 7: name = "Hangar" (was null)
  delete location 7: id = "H\\5", name = "Hangar"
)");

  CHECK(check_store(store.db(), monitor).empty());
  store.db().run("UPDATE change SET author = 'Eve'");
  const Findings findings = check_store(store.db(), monitor);
  REQUIRE(findings.size() == 1);
  CHECK(findings[0].message == "change " + header.id.substr(0, 8) + " by Eve does not match its id");
}

}  // namespace
}  // namespace stepstore
