#include "tests/merge/copies.hpp"

#include <algorithm>
#include <catch2/catch.hpp>
#include <cstdlib>
#include <iterator>
#include <numeric>
#include <utility>

#include "query/statements/left_out.hpp"
#include "stepstore/error.hpp"
#include "store/base/text.hpp"
#include "store/check.hpp"
#include "store/core/describe.hpp"
#include "store/journal/lineage.hpp"
#include "store/merge/merge.hpp"
#include "store/model/placement/check.hpp"
#include "tests/support/cases.hpp"

namespace stepstore::test {
namespace {

unsigned from_environment(const char* variable, unsigned otherwise) {
  const char* text = std::getenv(variable);
  return text != nullptr ? static_cast<unsigned>(std::stoul(text)) : otherwise;
}

Lines change_ids(Database& db) { return db.texts("SELECT id FROM change ORDER BY id"); }

// All that a question could see.
Lines answers_of(Database& db) {
  Lines lines = model_of(db);
  for (const char* sql :
       {"SELECT key, rule, message FROM conflict ORDER BY 1", "SELECT * FROM conflict_party",
        "SELECT conflict, id FROM conflict_change CROSS JOIN change ON number = change ORDER BY 1, 2",
        "SELECT * FROM withheld_row",
        "SELECT id, depth, recorded, summary FROM change WHERE number NOT IN superseded_change ORDER BY 1"}) {
    append_rows(db, "derived", sql, lines);
  }
  append_rows(db, "audit",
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

void require_words_for_rows(Database& db) {
  for (const std::string& table : Tables(db).names()) {
    for (const Key key : db.keys(fmt::format("SELECT key FROM {} LIMIT 5", table)))
      REQUIRE_THAT(describe_row(db, {table, key}), !Catch::Contains(std::to_string(key)));
  }
}

// No unit lacks a slot of its part, and none has a slot whose design is another's.
void require_whole_slots(Database& db) {
  REQUIRE_THAT(
      db.texts("SELECT message FROM conflict WHERE rule = 'WR1' AND NOT EXISTS (SELECT 1 FROM conflict "
               "WHERE rule = 'edit')"),
      Catch::Equals(Lines{}));
  REQUIRE_THAT(db.texts(R"(
      WITH position AS (
        SELECT host.of_product AS host, p.id, s.key FROM current_slot AS s
        JOIN product_definition_formation AS v ON v.key = s.key JOIN product AS p ON p.key = v.of_product
        JOIN product_definition_formation AS host ON host.key = s.relating_product_definition)
      SELECT u.id || '/' || design.id FROM product_design_to_individual AS d JOIN product AS u USING (key)
      JOIN position AS design ON design.host = d.relating_product
      WHERE NOT EXISTS (SELECT 1 FROM position WHERE host = u.key AND id = design.id)
        AND NOT EXISTS (SELECT 1 FROM withheld_row WHERE row_key IN (u.key, design.key)))"),
               Catch::Equals(Lines{}));
}

}  // namespace

std::vector<unsigned> seeds(unsigned count) {
  std::vector<unsigned> all(from_environment("STEPSTORE_SEEDS", count));
  std::iota(all.begin(), all.end(), from_environment("STEPSTORE_FIRST_SEED", 1));
  return all;
}

Copies::Copies(unsigned seed, std::size_t count, std::size_t first_changes, Editor editor)
    : random_(seed), count_(count), editor_(std::move(editor)) {
  while (copies_.size() < count) add_copy();
  while (made_.size() < first_changes) edit(0, editor_);
  for (std::size_t copy = 1; copy < count; ++copy) merge_from(copy, copies_[0].path());
}

Database& Copies::take_a_step(unsigned edits_per_merge) {
  const std::size_t copy = random_() % count_;
  if (random_() % edits_per_merge != 0) {
    edit(copy, editor_);
  } else {
    exchange((copy + 1 + random_() % (count_ - 1)) % count_, copy);
    for (std::string& rule : copies_[copy].db().texts("SELECT DISTINCT rule FROM conflict"))
      seen.insert(std::move(rule));
  }
  return copies_[copy].db();
}

void Copies::edit(std::size_t copy, const Editor& editor) {
  try {
    Lines kinds;
    copies_[copy].write("", {}, [&](Writer& writer) {
      editor(writer, random_, [&](const std::string& summary) {
        writer.settle();
        writer.enforcer().enforce(OnBreach::refuse);
        const auto days = static_cast<Millis>(copy * 3000 + random_() % 400);
        writer.change().seal({"tablet", days * kMillisPerDay, std::to_string(copy), {}, summary});
        kinds.push_back(summary);
      });
    });
    if (!copies_[copy].exists()) return;
    made_.insert(copies_[copy].db().text("SELECT id FROM change ORDER BY number DESC").value());
    seen.insert(kinds.begin(), kinds.end());
  } catch (const Error& error) {
    const bool by_sqlite = std::string_view(error.what()).find("do not admit") != std::string_view::npos;
    if (by_sqlite || error.code() == ErrorCode::internal || error.code() == ErrorCode::format) throw;
  }
}

void Copies::require_path_does_not_matter() {
  Connection& copy = copies_[random_() % count_];
  const std::size_t fresh = add_copy();
  merge_from(fresh, copy.path());
  require_same(answers_of(copy.db()), answers_of(copies_[fresh].db()));
  require_only_conflicts(copy.db());
  require_words_for_rows(copy.db());
}

void Copies::require_order_does_not_matter() {
  std::vector<std::size_t> order(count_);
  std::iota(order.begin(), order.end(), 0);
  Lines first;
  for (int turn = 0; turn < 3; ++turn) {
    std::ranges::rotate(order, order.begin() + 1);
    if (random_() % 2 == 0) std::swap(order[1], order[2]);
    const std::size_t fresh = add_copy();
    for (const std::size_t copy : order) merge_from(fresh, copies_[copy].path());
    if (turn == 0) {
      first = answers_of(copies_[fresh].db());
    } else {
      require_same(first, answers_of(copies_[fresh].db()));
    }
  }
}

Database& Copies::require_convergence() {
  for (std::size_t copy = 1; copy < count_; ++copy) exchange(copy, 0);
  const Lines answers = answers_of(copies_[0].db());
  for (std::size_t copy = 1; copy < count_; ++copy) {
    exchange(0, copy);
    require_same(answers, answers_of(copies_[copy].db()));
  }
  REQUIRE(std::ranges::includes(change_ids(copies_[0].db()), made_));
  require_only_conflicts(copies_[0].db());
  return copies_[0].db();
}

void Copies::require_archive_verifies() {
  if (kIsCore) return;
  Store store(copies_[0].path());
  REQUIRE_THAT(ask(store, fmt::format("archive {0}; verify {0}", quote(scratch_.path("bag")))),
               Catch::Equals(Lines{}));
}

std::size_t Copies::add_copy() {
  const auto hurry = [](Database& db) {
    db.run_script("PRAGMA synchronous = OFF; PRAGMA journal_mode = MEMORY");
  };
  copies_.emplace_back(scratch_.path(std::to_string(copies_.size())), ConnectionOptions{.on_open = hurry},
                       monitor_);
  return copies_.size() - 1;
}

void Copies::merge_from(std::size_t copy, const std::string& peer) {
  copies_[copy].write("", {}, [&](Writer& writer) { merge(writer, peer); });
}

// From the store itself, from a file of what the other lacks, or from one of what lies beyond a common
// change.
void Copies::exchange(std::size_t from, std::size_t to) {
  Database& db = copies_[from].db();
  const auto way = random_() % 3;
  if (way == 0) return merge_from(to, db.path());
  const std::string file = scratch_.path("day.changes");
  export_changes(db, way == 1 ? changes_for(db, copies_[to].path(), monitor_) : changes_beyond(db, {1}), file,
                 Overwrite::yes, monitor_);
  merge_from(to, file);
}

// The conflicts are exactly what breaks a rule, and `check` finds nothing else but badly placed components.
void Copies::require_only_conflicts(Database& db) {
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
  require_whole_slots(db);
}

}  // namespace stepstore::test
