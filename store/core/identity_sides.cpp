#include <algorithm>
#include <iterator>
#include <set>
#include <tuple>
#include <utility>
#include <vector>

#include "store/base/text.hpp"
#include "store/core/identity.hpp"
#include "store/core/module.hpp"
#include "store/core/things.hpp"
#include "store/journal/journal.hpp"

namespace stepstore {
namespace {

// A null says nothing, so to fill one in is no correction.
bool names_agree(const Identities::Name& a, const Identities::Name& b) {
  return std::ranges::equal(
      a, b, [](const Cell& x, const Cell& y) { return x.is_null() || y.is_null() || x == y; });
}

bool have_common(const std::set<Key>& a, const std::set<Key>& b) {
  return std::ranges::any_of(a, [&](Key key) { return b.contains(key); });
}

// Those that are no ancestor of another, in the agreed order.
std::vector<Key> latest_changes(Lineage& lineage, std::vector<Key> changes) {
  std::ranges::sort(changes, [&](Key a, Key b) { return lineage.sorts_before(b, a); });
  std::vector<Key> latest;
  for (const Key change : changes) {
    if (std::ranges::none_of(latest, [&](Key later) { return lineage.descends_from(later, change); }))
      latest.insert(latest.begin(), change);
  }
  return latest;
}

}  // namespace

Identities::Identities(Projection& projection, RowRef row)
    : projection_(projection), lineage_(projection.lineage()), rows_(qualifiers_of(projection.db(), row)) {
  rows_.insert(rows_.begin(), row);
  histories_.reserve(rows_.size());
  for (const RowRef& each : rows_) histories_.push_back(projection.history(each));

  const std::vector<Key> namings = latest_changes(lineage_, naming_changes());
  for (const Key change : namings) add_claim(change);
  for (const Key change : latest_changes(lineage_, stray_users(namings))) add_claim(change);
  if (sides_.size() < 2) return;

  // As on one copy, a thing that was renamed keeps the key, and the one that has its old name gets the next.
  const Name first = first_name();
  const auto rank = [&](const Side& side) {
    return std::pair(!have_common(side.origins, standing_origins_), side.name == first);
  };
  std::ranges::stable_sort(sides_, {}, rank);
}

// Also finds the standing origins.
std::vector<Key> Identities::naming_changes() {
  std::vector<Key> changes;
  for (std::size_t i = 0; i < rows_.size(); ++i) {
    const std::uint64_t columns =
        identity_columns(projection_.db(), projection_.tables().get(rows_[i].table));
    for (const Event& event : without_withdrawn(histories_[i])) {
      const bool origin = i == 0 && event.action == Action::insert && (event.written & columns) == columns;
      if (origin) standing_origins_.insert(event.change);
      if (origin || (event.action == Action::update && (event.written & columns) != 0))
        changes.push_back(event.change);
    }
  }
  return changes;
}

// The origins that took the key of a deleted thing, and no longer have its name. Either they were corrected
// afterwards, or release 1 let them take the key of one that had been renamed.
std::vector<Key> Identities::reuses() {
  const Name present = name_of(rows_.front().key);
  std::vector<Key> found;
  const History& history = histories_.front();
  for (auto event = history.begin(); event != history.end(); ++event) {
    if (event->action != Action::insert) continue;
    const auto last =
        std::find_if(std::make_reverse_iterator(event), history.rend(), [&](const Event& earlier) {
          return earlier.change != event->change && follows(lineage_, *event, earlier);
        });
    if (last != history.rend() && !names_agree(name_known_to(last->change), present))
      found.push_back(event->change);
  }
  return found;
}

// The changes that wrote the thing or a record of it, and meant one that has since left the key.
std::vector<Key> Identities::stray_users(const std::vector<Key>& namings) {
  const std::vector<Key> reused = reuses();
  const auto is_withdrawn = [&](const Event& event) {
    return event.action == Action::insert && !standing_origins_.contains(event.change);
  };
  if (reused.empty() && std::ranges::none_of(histories_.front(), is_withdrawn)) return {};

  std::set<Key> users;
  for (const RowRef& piece : pieces_of(projection_.db(), projection_.tables(), {rows_.front()})) {
    const History history = projection_.history(piece);
    const bool was_split =
        std::ranges::any_of(history, [](const Event& event) { return event.withdraws != 0; });
    for (const Event& event : was_split ? without_withdrawn(history) : History()) {
      if (event.action == Action::update) users.insert(event.change);
    }
    for (const RowRef& referrer : referrers_of(projection_.tables(), piece))
      users.merge(authors_of(projection_, referrer, piece.key));
  }
  std::erase_if(users, [&](Key user) {
    const auto follows_it = [&](Key naming) { return lineage_.descends_from(naming, user); };
    const auto is_ancestor = [&](Key reuse) { return lineage_.descends_from(user, reuse); };
    return std::ranges::any_of(namings, follows_it) || is_completion(projection_.db(), user) ||
           (have_common(origins_of(user), standing_origins_) && std::ranges::all_of(reused, is_ancestor));
  });
  return {users.begin(), users.end()};
}

// An author who had several things under the key meant those whose name showed. That may be one which has
// been split off, if a new name for it arrived afterwards.
std::set<Key> Identities::origins_of(Key change) {
  const auto last_inserts = [&](Key of) {
    std::vector<Key> inserts;
    for (const Event& event : without_withdrawn(history_known_to(of, 0))) {
      if (event.action == Action::insert) inserts.push_back(event.change);
    }
    inserts = latest_changes(lineage_, std::move(inserts));
    return std::set(inserts.begin(), inserts.end());
  };
  std::set<Key> origins = last_inserts(change);
  std::vector<Key> namings(origins.begin(), origins.end());
  for (std::size_t i = 0; i < rows_.size(); ++i) {
    const std::uint64_t columns =
        identity_columns(projection_.db(), projection_.tables().get(rows_[i].table));
    for (const Event& event : without_withdrawn(history_known_to(change, i))) {
      if (event.action == Action::update && (event.written & columns) != 0) namings.push_back(event.change);
    }
  }
  namings = latest_changes(lineage_, std::move(namings));
  if (namings.size() < 2) return origins;

  const Name shown = name_known_to(change);
  std::set<Key> meant;
  for (const Key naming : namings) {
    if (names_agree(name_known_to(naming), shown)) meant.merge(last_inserts(naming));
  }
  if (meant.empty()) return origins;
  return meant;
}

// A claim joins every side with which it has an origin or its name in common.
void Identities::add_claim(Key change) {
  Side joined{{}, origins_of(change), name_known_to(change)};
  if (joined.origins.empty()) return;
  std::vector<Side> others;
  for (Side& side : sides_) {
    if (have_common(side.origins, joined.origins) || names_agree(side.name, joined.name)) {
      joined.claims.insert(joined.claims.end(), side.claims.begin(), side.claims.end());
      joined.origins.merge(side.origins);
    } else {
      others.push_back(std::move(side));
    }
  }
  joined.claims.push_back(change);
  sides_ = std::move(others);
  sides_.push_back(std::move(joined));
}

const Identities::Side& Identities::side_of(Key change) {
  const std::set<Key> origins = origins_of(change);
  const Name name = name_known_to(change);
  // One who had the origins of several sides meant the one whose name showed. An origin of no side has been
  // deleted and added again.
  const auto likelihood = [&](const Side& side) {
    const bool continues = std::ranges::any_of(side.origins, [&](Key later) {
      return std::ranges::any_of(origins, [&](Key origin) { return lineage_.descends_from(later, origin); });
    });
    return std::tuple(have_common(side.origins, origins), continues, side.name == name);
  };
  return *std::ranges::max_element(sides_, {}, likelihood);
}

History Identities::history_known_to(Key change, std::size_t row) {
  History known = histories_[row];
  std::erase_if(known, [&](const Event& event) { return !lineage_.descends_from(change, event.change); });
  return known;
}

// `cells` are empty if there is no such row.
void Identities::append_name(Name& name, RowRef row, const Cells& cells) {
  const Table& table = projection_.tables().get(row.table);
  const std::uint64_t columns = identity_columns(projection_.db(), table);
  const std::string_view any_case = projection_.db().model().table(row.table).mere_spelling;
  for (std::size_t column = 0; column < table.columns.size(); ++column) {
    if ((columns & column_bit(column)) == 0) continue;
    Cell& cell = name.emplace_back(cells.empty() ? Cell() : cells[column]);
    if (cell.text() != nullptr && table.columns[column].name == any_case) cell = fold(*cell.text());
  }
}

Identities::Name Identities::name_known_to(Key change) {
  Name name;
  for (std::size_t i = 0; i < rows_.size(); ++i) {
    const Table& table = projection_.tables().get(rows_[i].table);
    append_name(name, rows_[i], state_of(table, history_known_to(change, i), lineage_).cells);
  }
  return name;
}

Identities::Name Identities::first_name() {
  Name name;
  for (std::size_t i = 0; i < rows_.size(); ++i)
    append_name(name, rows_[i], histories_[i].empty() ? Cells() : histories_[i].front().cells);
  return name;
}

Identities::Name Identities::name_of(Key key) {
  Name name;
  for (const RowRef& row : rows_) {
    const std::optional<StoredRow> stored =
        projection_.tables().read(projection_.tables().get(row.table), key);
    append_name(name, row, stored ? stored->cells : Cells());
  }
  return name;
}

}  // namespace stepstore
