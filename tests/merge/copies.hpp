#pragma once

#include <cstddef>
#include <deque>
#include <functional>
#include <random>
#include <set>
#include <string>
#include <vector>

#include "store/connection.hpp"
#include "tests/merge/contents.hpp"
#include "tests/support/files.hpp"

namespace stepstore::test {

// The seeds from $STEPSTORE_FIRST_SEED on, or from 1; as many as $STEPSTORE_SEEDS says, or else `count`.
std::vector<unsigned> seeds(unsigned count);

// Copies of one store that are edited apart, by clocks that are years off, and that meet now and then.
class Copies {
 public:
  // Makes one or more edits, calls `seal` after each change with its summary, and throws if it is refused.
  using Seal = std::function<void(const std::string&)>;
  using Editor = std::function<void(Writer&, std::mt19937&, const Seal&)>;

  // They start alike, with `first_changes` changes.
  Copies(unsigned seed, std::size_t count, std::size_t first_changes, Editor editor);

  // An edit, or one time in `edits_per_merge` a merge. Returns the copy that it was made on.
  Database& take_a_step(unsigned edits_per_merge);
  void edit(std::size_t copy, const Editor& editor);

  // However a copy came by its changes, it is what one merge of them all makes of an empty store.
  void require_path_does_not_matter();
  // New stores that merge the copies once each, in different orders, give the same answers.
  void require_order_does_not_matter();
  // Merges them all with each other, and returns the first.
  Database& require_convergence();
  void require_archive_verifies();

  std::set<std::string> seen;  // the kinds of edit and of conflict

 private:
  std::size_t add_copy();
  void merge_from(std::size_t copy, const std::string& peer);
  void exchange(std::size_t from, std::size_t to);
  void require_only_conflicts(Database& db);

  Scratch scratch_;
  Monitor monitor_;
  std::mt19937 random_;
  std::size_t count_;
  Editor editor_;
  std::deque<Connection> copies_;
  std::set<std::string> made_;
};

}  // namespace stepstore::test
