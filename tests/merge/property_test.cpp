#include <catch2/catch.hpp>
#include <set>
#include <string>

#include "tests/merge/copies.hpp"
#include "tests/merge/random_edits.hpp"

namespace stepstore {
namespace {

using test::Trade;

// Now and then a change has two edits.
test::Copies::Editor editor_in(Trade trade) {
  return [trade](Writer& writer, std::mt19937& random, const test::Copies::Seal& seal) {
    if (random() % 6 == 0) {
      test::edit_at_random(writer, trade, random);
      writer.settle();
      writer.enforcer().enforce(OnBreach::refuse);
    }
    seal(test::edit_at_random(writer, trade, random));
  };
}

std::set<std::string> run_seeds(Trade trade, unsigned count) {
  std::set<std::string> seen;
  for (const unsigned seed : test::seeds(count)) {
    CAPTURE(seed);
    test::Copies copies(seed, 3, 14, editor_in(trade));
    for (int step = 1; step <= 360; ++step) {
      copies.take_a_step(12);
      if (step % 180 == 0) copies.require_path_does_not_matter();
    }
    copies.require_order_does_not_matter();
    copies.require_convergence();
    copies.require_archive_verifies();
    seen.merge(copies.seen);
  }
  return seen;
}

TEST_CASE("three copies with random edits, skewed clocks and random merges end alike", "[seeds]") {
  const std::set<std::string> seen = run_seeds(Trade::fleet, 2);
  for (const char* kind :
       {"capacity", "one slot", "edit", "delete", "undo", "resolve", "correct", "rename"}) {
    CAPTURE(kind);
    CHECK(seen.contains(kind));
  }
}

TEST_CASE("so do three copies with meters, tasks, properties and documents", "[seeds]") {
  const std::set<std::string> seen = run_seeds(Trade::upkeep, 1);
  for (const char* kind :
       {"reset", "perform", "mark", "set property", "attach", "edit", "delete", "undo", "resolve"}) {
    CAPTURE(kind);
    CHECK(seen.contains(kind));
  }
}

TEST_CASE("so do three copies of a board", "[seeds]") {
  const std::set<std::string> seen = run_seeds(Trade::boards, 1);
  for (const char* kind : {"edit", "delete", "undo", "resolve", "members", "space"}) {
    CAPTURE(kind);
    CHECK(seen.contains(kind));
  }
}

TEST_CASE("the order of merges leaves no trace in the slots of planned and realized units", "[seeds]") {
  const auto editor = [](Writer& writer, std::mt19937& random, const test::Copies::Seal& seal) {
    seal(test::edit_at_random(writer, Trade::slots, random));
  };
  for (const unsigned seed : test::seeds(3)) {
    CAPTURE(seed);
    test::Copies copies(seed, 3, 1, editor);
    for (int step = 0; step < 45; ++step) copies.take_a_step(5);
    copies.require_order_does_not_matter();
    copies.require_convergence();
    copies.require_archive_verifies();
  }
}

TEST_CASE("long histories of slots end alike, and with whole slots", "[seeds]") {
  for (const unsigned seed : test::seeds(1)) {
    CAPTURE(seed);
    test::Copies copies(seed, 3, 14, editor_in(Trade::slots));
    for (int step = 0; step < 150; ++step) copies.take_a_step(8);
    copies.require_convergence();
  }
}

}  // namespace
}  // namespace stepstore
