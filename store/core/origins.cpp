#include "store/core/origins.hpp"

#include <algorithm>
#include <tuple>

#include "store/base/text.hpp"
#include "store/core/module.hpp"
#include "store/core/things.hpp"

namespace stepstore {
namespace {

bool have_common(const std::set<Key>& a, const std::set<Key>& b) {
  return std::ranges::any_of(a, [&](Key key) { return b.contains(key); });
}

bool is_split_off(const Event& event) { return event.withdraws != 0 && event.written == kWholeRow; }

// Those whom the change of `write` credits with that column, or else that change.
std::set<Key> credited_for(const History& history, const Event& write, std::size_t column) {
  std::set<Key> authors;
  for (const Event& event : history) {
    if (event.credits != 0 && event.change == write.change && event.step > write.step &&
        (event.written & column_bit(column)) != 0 && event.cells[column] == write.cells[column]) {
      authors.insert(event.credits);
    }
  }
  if (authors.empty()) authors.insert(write.change);
  return authors;
}

}  // namespace

std::uint64_t identity_columns(Database& db, const Table& table) {
  std::uint64_t columns = 0;
  for (const std::string_view name : db.model().table(table.name).identity) {
    if (const auto column = table.find_column(name)) columns |= column_bit(*column);
  }
  return columns;
}

std::uint64_t reference_columns(Tables& tables, const Table& table) {
  std::uint64_t columns = 0;
  for (const ForeignKey& reference : tables.foreign_keys()) {
    if (reference.table != table.name) continue;
    if (const auto column = table.find_column(reference.column)) columns |= column_bit(*column);
  }
  return columns;
}

std::uint64_t naming_columns(Projection& projection, const Table& table) {
  return identity_columns(projection.db(), table) | reference_columns(projection.tables(), table);
}

std::vector<RowRef> qualifiers_of(Database& db, RowRef row) {
  std::vector<RowRef> rows;
  for (const ModuleTable& table : db.model().tables()) {
    if (table.qualifies == row.table) rows.push_back({table.name, row.key});
  }
  return rows;
}

bool may_be_mistaken(Database& db, const Table& table, Key key) {
  if (identity_columns(db, table) == 0 || is_shared(db, table.name)) return false;
  const auto has_varied = [&](RowRef row) {
    return db.integer("SELECT count(DISTINCT cells) FROM row_history WHERE table_name = ?1 AND row_key = ?2",
                      {row.table, row.key}) > 1;
  };
  const RowRef row{table.name, key};
  return db.integer("SELECT sum(action = 'insert') FROM row_history WHERE table_name = ?1 AND row_key = ?2",
                    {row.table, row.key}) > 1 &&
         (has_varied(row) || std::ranges::any_of(qualifiers_of(db, row), has_varied));
}

std::vector<RowRef> mistakable_wholes(Projection& projection, std::vector<RowRef> rows) {
  std::vector<RowRef> found;
  for (std::set<RowRef> seen; !rows.empty();) {
    const RowRef next = rows.back();
    rows.pop_back();
    if (!seen.insert(next).second) continue;
    const Table& table = projection.tables().get(next.table);
    const std::optional<StoredRow> stored = projection.tables().read(table, next.key);
    if (!stored) continue;
    if (may_be_mistaken(projection.db(), table, next.key)) found.push_back(next);
    for (const RowRef& whole : wholes_of(projection.db(), table, next.key, stored->cells))
      rows.push_back(whole);
  }
  return found;
}

History known_to(Lineage& lineage, Key change, History history) {
  if (change != Origins::kNow)
    std::erase_if(history, [&](const Event& event) { return !lineage.descends_from(change, event.change); });
  return history;
}

std::set<Key> last_inserts(Lineage& lineage, const History& history) {
  const History standing = without_withdrawn(history);
  std::vector<const Event*> inserts;
  for (const Event& event : standing) {
    if (event.action == Action::insert) inserts.push_back(&event);
  }
  std::set<Key> changes;
  for (const Event* insert : latest_of(lineage, inserts)) changes.insert(insert->change);
  return changes;
}

std::set<Key> authors_of(Lineage& lineage, const History& history, Key target) {
  std::set<Key> authors;
  const History standing = without_withdrawn(history);
  const auto insert = std::ranges::find(standing, Action::insert, &Event::action);
  const std::size_t columns = insert == standing.end() ? 0 : insert->cells.size();
  for (std::size_t column = 0; column < columns; ++column) {
    std::vector<const Event*> writes;
    for (const Event& event : standing) {
      if ((event.written & column_bit(column)) != 0) writes.push_back(&event);
    }
    for (const Event* write : latest_of(lineage, writes)) {
      if (write->cells[column] == Cell(target)) authors.merge(credited_for(history, *write, column));
    }
  }
  return authors;
}

bool cells_agree(const Cells& a, const Cells& b) {
  return std::ranges::equal(
      a, b, [](const Cell& x, const Cell& y) { return x.is_null() || y.is_null() || x == y; });
}

Origins::Origins(Projection& projection, RowRef row)
    : projection_(projection), lineage_(projection.lineage()), rows_(qualifiers_of(projection.db(), row)) {
  rows_.insert(rows_.begin(), row);
  std::set<Key> renames;
  for (std::size_t i = 0; i < rows_.size(); ++i) {
    columns_.push_back(identity_columns(projection.db(), projection.tables().get(rows_[i].table)));
    History& history = histories_.emplace_back(projection.history(rows_[i]));
    std::erase_if(history, [&](const Event& event) {
      return event.action == Action::update && event.withdraws == 0 && !is_naming(event, i);
    });
    for (const Event& event : history) {
      if (!is_naming(event, i)) continue;
      if (i == 0 && event.action == Action::insert) {
        if (std::ranges::count(all_, event.change) == 0) all_.push_back(event.change);
      } else if (const std::uint64_t withdrawn = withdrawn_columns(history, event.change);
                 withdrawn == kWholeRow || (event.written & columns_[i] & ~withdrawn) != 0) {
        renames.insert(event.change);
      }
    }
  }
  for (const Key origin : all_) renames.erase(origin);
  renames_.assign(renames.begin(), renames.end());
  std::ranges::sort(renames_, [&](Key a, Key b) { return lineage_.sorts_before(a, b); });
}

// To add a qualifier later on only fills in a null.
bool Origins::is_naming(const Event& event, std::size_t row) const {
  if (event.action == Action::insert) return row == 0;
  return event.action == Action::update && event.withdraws == 0 && (event.written & columns_[row]) != 0;
}

History Origins::view(Key change, std::size_t row) { return known_to(lineage_, change, histories_[row]); }

bool Origins::has_left(Key origin) const {
  return withdrawn_columns(histories_.front(), origin) == kWholeRow;
}

std::vector<Key> Origins::splits_of(Key origin) const {
  std::vector<Key> splits;
  for (const Event& event : histories_.front()) {
    if (is_split_off(event) && event.withdraws == origin && has_left(origin)) splits.push_back(event.change);
  }
  return splits;
}

// An undo withdraws the name of an insert that another copy has made too. If that one is deleted or undone as
// well, no name is left, and the table takes the last write whole.
bool Origins::is_nameless(const History& history) {
  const auto is_undo = [](const Event& event) { return event.withdraws != 0 && !is_split_off(event); };
  if (std::ranges::none_of(history, is_undo)) return false;
  const Table& table = projection_.tables().get(rows_.front().table);
  const Cells cells = state_of(table, history, lineage_).cells;
  const std::uint64_t nulls = columns_.front() & ~differences(cells, Cells(cells.size()));
  return differences(cells, state_of(table, history, lineage_, Grain::row).cells, nulls) != 0;
}

const std::set<Key>& Origins::held_by(Key change) {
  if (const auto known = held_.find(change); known != held_.end()) return known->second;
  const History history = view(change, 0);
  std::set<Key> held = last_inserts(lineage_, history);
  const auto is_undone = [&](Key origin) {
    return (withdrawn_columns(history, origin) & columns_.front()) != 0;
  };
  if (!std::ranges::all_of(held, is_undone) && !is_nameless(history)) std::erase_if(held, is_undone);
  return held_[change] = std::move(held);
}

const std::set<Key>& Origins::had_by(Key change) {
  if (const auto known = had_.find(change); known != had_.end()) return known->second;
  if (std::ranges::count(all_, change) > 0) return had_[change] = {change};
  std::set<Key> namings;
  for (std::size_t i = 0; i < rows_.size(); ++i) {
    for (const Event& event : without_withdrawn(view(change, i))) {
      if (event.change != change && is_naming(event, i)) namings.insert(event.change);
    }
  }
  std::set<Key> had = held_by(change);
  for (const Key naming : namings) {
    const auto follows_it = [&](Key other) {
      return other != naming && lineage_.descends_from(other, naming);
    };
    if (std::ranges::count(all_, naming) > 0 || std::ranges::any_of(namings, follows_it)) continue;
    if (const std::set<Key>& renamed = had_by(naming); !have_common(renamed, held_by(change)))
      had.insert(renamed.begin(), renamed.end());
  }
  return had_[change] = std::move(had);
}

// Of several that showed as one, the one that has kept that name is the likeliest.
Key Origins::meant_by(Key change) {
  const std::set<Key>& had = had_by(change);
  if (had.size() < 2) return had.empty() ? 0 : *had.begin();
  const Name shown = name_shown_to(change);
  const auto likelihood = [&](Key origin) {
    return std::tuple(had.contains(origin), cells_agree(name_of(origin, change), shown),
                      cells_agree(name_of(origin), shown), held_by(kNow).contains(origin));
  };
  return *std::ranges::max_element(all_, {}, likelihood);
}

Key Origins::last_word(Key author, const History& history, Key target) {
  // As `resolve` does, it chose between the name that showed and that of the origin.
  const auto only_chose = [this](Key rename, Key origin) {
    Name before;
    for (std::size_t i = 0; i < rows_.size(); ++i) {
      History events = view(rename, i);
      std::erase_if(events, [&](const Event& event) { return event.change == rename; });
      append_name(before, i, events);
    }
    const Name after = name_shown_to(rename);
    return after == before || cells_agree(after, name_of(origin, rename));
  };
  Key word = author;
  for (const Key rename : renames_) {
    if (!lineage_.descends_from(rename, word) || held_by(rename).contains(meant_by(word))) continue;
    const History known = known_to(lineage_, rename, history);
    const History standing = without_withdrawn(known);
    const auto replaces_it = [&](const Event& event) {
      return event.action == Action::insert && event.change != author &&
             lineage_.descends_from(event.change, author);
    };
    const bool was_seen = target != 0 ? authors_of(lineage_, known, target).contains(author)
                                      : std::ranges::none_of(standing, replaces_it);
    if (standing.empty() || !was_seen) continue;
    // A deleted row is there only because its delete is blocked. That may have come about after the rename,
    // unless this settled the conflict that the row caused.
    if (standing.back().action != Action::erase ||
        (known.size() == history.size() && only_chose(rename, meant_by(word)))) {
      word = rename;
    }
  }
  return word;
}

void Origins::append_name(Name& name, std::size_t row, const History& events, Grain grain) {
  const Table& table = projection_.tables().get(rows_[row].table);
  const Cells cells = state_of(table, events, lineage_, grain).cells;
  const std::string_view any_case = projection_.db().model().table(table.name).mere_spelling;
  for (std::size_t column = 0; column < cells.size(); ++column) {
    if ((columns_[row] & column_bit(column)) == 0) continue;
    Cell& cell = name.emplace_back(cells[column]);
    if (cell.text() != nullptr && table.columns[column].name == any_case) cell = fold(*cell.text());
  }
}

// An origin keeps its name when it is split off, or when its insert is undone.
const Origins::Name& Origins::name_of(Key origin, Key known_by) {
  if (const auto known = names_.find({origin, known_by}); known != names_.end()) return known->second;
  const bool had_left = withdrawn_columns(view(known_by, 0), origin) == kWholeRow;
  Name name;
  for (std::size_t i = 0; i < rows_.size(); ++i) {
    History events = view(known_by, i);
    std::erase_if(events, [&](const Event& event) {
      return event.withdraws == origin || (had_left && is_split_off(event));
    });
    events = without_withdrawn(std::move(events));
    std::erase_if(events, [&](const Event& event) { return !had_by(event.change).contains(origin); });
    append_name(name, i, events);
  }
  return names_[{origin, known_by}] = std::move(name);
}

Origins::Name Origins::first_name() {
  Name name;
  for (std::size_t i = 0; i < rows_.size(); ++i)
    append_name(name, i, histories_[i].empty() ? History() : History{histories_[i].front()});
  return name;
}

Origins::Name Origins::name_shown_to(Key change) {
  const Grain grain = is_nameless(view(change, 0)) ? Grain::row : Grain::column;
  Name name;
  for (std::size_t i = 0; i < rows_.size(); ++i) append_name(name, i, view(change, i), grain);
  return name;
}

}  // namespace stepstore
