#include <algorithm>
#include <catch2/catch.hpp>
#include <deque>
#include <set>

#include "stepstore/error.hpp"
#include "store/base/text.hpp"
#include "store/check.hpp"
#include "store/connection.hpp"
#include "store/core/describe.hpp"
#include "store/journal/lineage.hpp"
#include "store/merge/merge.hpp"
#include "store/model/placement/check.hpp"
#include "tests/merge/contents.hpp"
#include "tests/merge/random_edits.hpp"
#include "tests/support/files.hpp"

namespace stepstore {
namespace {

using test::Lines;
using test::Trade;

Lines change_ids(Database& db) { return db.texts("SELECT id FROM change ORDER BY id"); }

// All that a question could see.
Lines answers_of(Database& db) {
  Lines lines = test::model_of(db);
  for (const char* sql :
       {"SELECT key, rule, message FROM conflict ORDER BY 1", "SELECT * FROM conflict_party",
        "SELECT conflict, id FROM conflict_change CROSS JOIN change ON number = change ORDER BY 1, 2",
        "SELECT * FROM withheld_row", "SELECT id, depth, recorded, summary FROM change ORDER BY 1"}) {
    test::append_rows(db, "derived", sql, lines);
  }
  test::append_rows(db, "audit",
                    R"(SELECT p.key, change.id FROM (SELECT key FROM product ORDER BY key LIMIT 3) AS p
         CROSS JOIN json_each(changes_of(p.key)) AS j CROSS JOIN change ON number = j.value)",
                    lines);
  std::ranges::sort(lines);
  return lines;
}

void require_same(const Lines& a, const Lines& b) {
  Lines different;
  std::ranges::set_symmetric_difference(a, b, std::back_inserter(different));
  INFO(join(different, "\n"));
  REQUIRE(different.empty());
}

class Copies {
 public:
  Copies(Trade trade, unsigned seed) : trade_(trade), random_(seed) {
    for (int i = 0; i < 3; ++i) add_copy();
    while (made_.size() < 14) edit(0);
    for (const std::size_t copy : {1, 2}) merge_from(copy, copies_[0].path());
  }

  void take_a_step() {
    const std::size_t copy = random_() % 3;
    if (random_() % 12 != 0) return edit(copy);
    exchange((copy + 1 + random_() % 2) % 3, copy);
    for (std::string& rule : copies_[copy].db().texts("SELECT DISTINCT rule FROM conflict"))
      seen.insert(std::move(rule));
  }

  // However a copy came by its changes, it is what one merge of them all makes of an empty store.
  void require_path_does_not_matter() {
    Connection& copy = copies_[random_() % 3];
    const std::size_t fresh = add_copy();
    merge_from(fresh, copy.path());
    require_same(answers_of(copy.db()), answers_of(copies_[fresh].db()));
    require_only_conflicts(copy.db());
    require_words_for_rows(copy.db());
  }

  void require_convergence() {
    for (int round = 0; round < 2; ++round) {
      for (std::size_t copy = 0; copy < 3; ++copy) exchange(copy, (copy + 1) % 3);
    }
    const Lines answers = answers_of(copies_[0].db());
    for (const std::size_t copy : {1, 2}) require_same(answers, answers_of(copies_[copy].db()));
    REQUIRE(std::ranges::includes(change_ids(copies_[0].db()), made_));
    require_only_conflicts(copies_[0].db());
  }

  std::set<std::string> seen;  // the kinds of edit and of conflict

 private:
  std::size_t add_copy() {
    const auto hurry = [](Database& db) {
      db.run_script("PRAGMA synchronous = OFF; PRAGMA journal_mode = MEMORY");
    };
    copies_.emplace_back(scratch_.path(std::to_string(copies_.size())), ConnectionOptions{.on_open = hurry},
                         monitor_);
    return copies_.size() - 1;
  }

  // Sealed here, so as to be recorded by a clock that is years off and jumps about.
  void edit(std::size_t copy) {
    try {
      Lines kinds;
      copies_[copy].write("", {}, [&](Writer& writer) {
        for (auto count = random_() % 6 == 0 ? 2 : 1; count > 0; --count) {
          kinds.push_back(test::edit_at_random(writer, trade_, random_));
          writer.reconciler().settle();
          writer.enforcer().enforce(OnBreach::refuse);
        }
        const auto days = static_cast<Millis>(copy * 3000 + random_() % 400);
        writer.change().seal({"tablet", days * kMillisPerDay, std::to_string(copy), {}, join(kinds, ", ")});
      });
      if (!copies_[copy].exists()) return;
      made_.insert(copies_[copy].db().text("SELECT id FROM change ORDER BY number DESC").value());
      seen.insert(kinds.begin(), kinds.end());
    } catch (const Error& error) {
      const bool by_sqlite = std::string_view(error.what()).find("do not admit") != std::string_view::npos;
      if (by_sqlite || error.code() == ErrorCode::internal || error.code() == ErrorCode::format) throw;
    }
  }

  void merge_from(std::size_t copy, const std::string& peer) {
    copies_[copy].write("", {}, [&](Writer& writer) { merge(writer, peer); });
  }

  // From the store itself, from a file of what the other lacks, or from one of what lies beyond a common
  // change.
  void exchange(std::size_t from, std::size_t to) {
    Database& db = copies_[from].db();
    const auto way = random_() % 3;
    if (way == 0) return merge_from(to, db.path());
    const std::string file = scratch_.path("day.changes");
    export_changes(db, way == 1 ? changes_for(db, copies_[to].path(), monitor_) : changes_beyond(db, {1}),
                   file, Overwrite::yes, monitor_);
    merge_from(to, file);
  }

  // The conflicts are exactly what breaks a rule, and `check` finds nothing else but badly placed components.
  void require_only_conflicts(Database& db) {
    std::set<Key> broken;
    for (const Breach& breach : all_breaches(db, monitor_)) broken.insert(conflict_key(breach));
    REQUIRE(db.keys("SELECT key FROM conflict WHERE checker != 'merge' ORDER BY key") ==
            std::vector(broken.begin(), broken.end()));
    Lines found;
    for (Finding& finding : check_store(db, monitor_)) found.push_back(std::move(finding.message));
    std::ranges::sort(found);
    Lines expected = db.texts("SELECT message FROM conflict");
    Findings violations;
    placement::check_boards(db, monitor_, violations);
    for (Finding& violation : violations) expected.push_back(std::move(violation.message));
    std::ranges::sort(expected);
    require_same(found, expected);
  }

  static void require_words_for_rows(Database& db) {
    for (const std::string& table : Tables(db).names()) {
      for (const Key key : db.keys(fmt::format("SELECT key FROM {} LIMIT 5", table)))
        REQUIRE_THAT(describe_row(db, {table, key}), !Catch::Contains(std::to_string(key)));
    }
  }

  test::Scratch scratch_;
  Monitor monitor_;
  Trade trade_;
  std::mt19937 random_;
  std::deque<Connection> copies_;
  std::set<std::string> made_;
};

std::set<std::string> run_seeds(Trade trade, unsigned first, unsigned count) {
  std::set<std::string> seen;
  for (unsigned seed = first; seed < first + count; ++seed) {
    CAPTURE(seed);
    Copies copies(trade, seed);
    for (int step = 1; step <= 360; ++step) {
      copies.take_a_step();
      if (step % 120 == 0) copies.require_path_does_not_matter();
    }
    copies.require_convergence();
    seen.merge(copies.seen);
  }
  return seen;
}

TEST_CASE("three copies with random edits, skewed clocks and random merges end alike") {
  const std::set<std::string> seen = run_seeds(Trade::fleet, 1, 4);
  for (const char* kind :
       {"capacity", "one slot", "cycle", "edit", "delete", "undo", "resolve", "correct", "rename"}) {
    CAPTURE(kind);
    CHECK(seen.contains(kind));
  }
}

TEST_CASE("so do three copies of a board") {
  const std::set<std::string> seen = run_seeds(Trade::boards, 1, 2);
  for (const char* kind : {"edit", "delete", "undo", "resolve", "members", "space"}) {
    CAPTURE(kind);
    CHECK(seen.contains(kind));
  }
}

// merge_tests '[soak]' --rng-seed N
TEST_CASE("the same for many more seeds", "[.soak]") {
  const unsigned seed = Catch::rngSeed() + GENERATE(range(0U, 50U));
  run_seeds(seed % 2 == 0 ? Trade::fleet : Trade::boards, seed, 1);
}

}  // namespace
}  // namespace stepstore
