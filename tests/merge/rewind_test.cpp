#include "store/merge/rewind.hpp"

#include <catch2/catch.hpp>
#include <map>
#include <string>

#include "store/db/overlay.hpp"
#include "tests/merge/copies.hpp"
#include "tests/merge/random_edits.hpp"

namespace stepstore::test {
namespace {

Lines rows_and_conflicts(Database& db) {
  Lines lines = model_of(db);
  append_rows(db, "conflict", R"(SELECT key, rule, message, id FROM conflict
      LEFT JOIN conflict_change ON conflict = key LEFT JOIN change ON number = change ORDER BY key, id)",
              lines);
  return lines;
}

}  // namespace

TEST_CASE("a store that is rewound to a change is what the copy that made it was then", "[seeds]") {
  const Trade trade = GENERATE(Trade::fleet, Trade::upkeep, Trade::boards, Trade::slots);
  const auto editor = [trade](Writer& writer, std::mt19937& random, const Copies::Seal& seal) {
    seal(edit_at_random(writer, trade, random));
  };
  for (const unsigned seed : seeds(1)) {
    CAPTURE(trade, seed);
    // Slots collide so often that a short history has completions enough.
    const bool of_slots = trade == Trade::slots;
    Copies copies(seed, 3, of_slots ? 1 : 14, editor);
    std::map<std::string, Lines> pasts;  // by the id of the change
    for (int step = 0; step < (of_slots ? 45 : 100); ++step) {
      Database& db = copies.take_a_step(of_slots ? 5 : 8);
      const Lines heads = db.texts("SELECT id FROM change_head CROSS JOIN change ON number = change");
      if (step % (of_slots ? 3 : 8) == 0 && heads.size() == 1)
        pasts.emplace(heads.front(), rows_and_conflicts(db));
    }
    REQUIRE(pasts.size() > 2);

    Monitor monitor;
    Connection reader(copies.require_convergence().path(), {.read_only = true}, monitor);
    const Snapshot snapshot(reader.db());
    for (const auto& past : pasts) {
      const Overlay overlay(reader.db(), Overlay::Start::as_it_is);
      const auto then = reader.open_database({.mode = OpenOptions::Mode::write, .vfs = overlay.vfs()});
      rewind_store(*then, {find_change(reader.db(), past.first).value()}, monitor);
      Lines found = rows_and_conflicts(*then);
      Lines missing = past.second;
      std::erase_if(missing, [&](const std::string& line) { return std::erase(found, line) > 0; });
      CAPTURE(
          read_header(reader.db(), find_change(reader.db(), past.first).value()).note.summary.value_or(""));
      CHECK_THAT(missing, Catch::Equals(Lines{}));
      CHECK_THAT(found, Catch::Equals(Lines{}));
    }
  }
}

}  // namespace stepstore::test
