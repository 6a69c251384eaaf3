#include "store/merge/split.hpp"

#include <algorithm>
#include <optional>
#include <set>
#include <utility>

#include "store/base/fail.hpp"
#include "store/core/describe.hpp"
#include "store/core/identity.hpp"
#include "store/core/things.hpp"
#include "store/merge/amend.hpp"
#include "store/merge/departure.hpp"

namespace stepstore {
namespace {

// Whether a split took an origin of the side `there`, and that key is still the same thing.
bool has_gone_to(Origins& here, const Identities::Side& side, Origins& there) {
  return std::ranges::any_of(side.origins, [&](Key origin) {
    return std::ranges::any_of(here.splits_of(origin), [&](Key split) {
      const Key made = there.meant_by(split);
      return made != 0 && !there.has_left(made) &&
             there.name_of(made, split) == here.name_of(origin, split) &&
             (there.held_by(Origins::kNow).contains(made) ||
              there.name_of(made) == there.name_shown_to(Origins::kNow));
    });
  });
}

RowRef destination_of(Projection& projection, Origins& here, const Identities::Side& side) {
  for (RowRef row = here.rows().front();;) {
    row.key = next_key(row.key);
    Origins there(projection, row);
    if (there.all().empty() || there.name_shown_to(Origins::kNow) == side.name ||
        has_gone_to(here, side, there))
      return row;
  }
}

// A thing comes before its records, and takes in another only once it is known to be one.
void require_no_doubt(Projection& projection, RowRef thing, RowRef destination) {
  Database& db = projection.db();
  const Table& table = projection.tables().get(thing.table);
  std::vector<RowRef> rows{destination};
  for (const Target& target :
       table.targets(thing.key, projection.tables().read(table, thing.key).value().cells))
    rows.push_back(target.row);
  for (const RowRef& other : mistakable_wholes(projection, std::move(rows))) {
    if (other.key == thing.key || !is_in_doubt(db, other.key)) continue;
    throw Error(ErrorCode::invalid,
                fmt::format("{} cannot be split while {} may itself be two things", describe_row(db, thing),
                            describe_row(db, other)),
                "split or resolve that first, or name both in one split");
  }
}

void split_thing(Writer& writer, RowRef thing) {
  // A side's leaving can uncover more of it, such as a record whose delete it had ended.
  constexpr std::size_t kMaxTurnsOfSide = 4;
  for (std::multiset<Key> departed; is_present(writer.db(), thing);) {
    Projection projection(writer.db(), writer.tables(), writer.enforcer());
    Identities identities(projection, thing);
    if (identities.sides().size() < 2) return;
    const Identities::Side& side = identities.sides().back();
    if (departed.count(*departed.insert(*side.origins.begin())) > kMaxTurnsOfSide) {
      throw Error(ErrorCode::invalid,
                  fmt::format("{} cannot be split, since its records cannot be told apart",
                              describe_row(writer.db(), thing)),
                  "resolve the conflict, add the other thing, and correct the records that belong to it");
    }
    const RowRef destination = destination_of(projection, identities.origins(), side);
    require_no_doubt(projection, thing, destination);
    depart(writer, projection, identities, destination.key);
    writer.reconciler().settle();
  }
}

}  // namespace

std::size_t split_identities(Writer& writer, const std::vector<Key>& conflicts) {
  Database& db = writer.db();
  db.run_script("PRAGMA defer_foreign_keys = ON");
  std::vector<RowRef> things;
  for (const Key conflict : conflicts) {
    if (rule_of(db, conflict) == kIdentityRule)
      things.push_back(main_row(writer.tables(), parties_of(writer, conflict).front()));
  }
  // Things come before their records in the schema. A side may leave for a higher key, which so comes first.
  std::ranges::sort(things, {}, [](RowRef row) {
    return std::pair(std::ranges::find(Tables::names(), row.table), -row.key);
  });
  for (std::size_t done = 0; const RowRef& thing : things) {
    writer.monitor().progress("splitting", done++, things.size());
    split_thing(writer, thing);
  }
  refresh_conflicts(writer);
  return things.size();
}

}  // namespace stepstore
