#include <algorithm>
#include <set>
#include <utility>
#include <vector>

#include "store/core/identity.hpp"
#include "store/core/things.hpp"
#include "store/journal/journal.hpp"

namespace stepstore {

Identities::Identities(Projection& projection, RowRef row)
    : projection_(projection), lineage_(projection.lineage()), origins_(projection, row) {
  std::set<Key> in_use = origins_.had_by(Origins::kNow);
  std::vector<Use> strays = may_have_strays() ? uses() : std::vector<Use>();
  std::erase_if(strays, [&](const Use& use) { return use.origin == 0 || in_use.contains(use.origin); });
  for (const Use& stray : strays) in_use.insert(stray.origin);
  for (const Key origin : origins_.all()) {
    if (in_use.contains(origin)) add_to_side(origin);
  }
  if (sides_.size() < 2) return;

  for (Side& side : sides_) side.claim = claim_of(side, strays);
  // As on one copy, a thing that was renamed keeps the key, and the one that has its old name gets the next.
  const Origins::Name first = origins_.first_name();
  const auto is_held = [&](Key origin) { return origins_.held_by(Origins::kNow).contains(origin); };
  std::ranges::stable_sort(sides_, {}, [&](const Side& side) {
    return std::pair(std::ranges::none_of(side.origins, is_held), side.name == first);
  });
}

// Whether a record could make a side of its own, or belong to one of several. This spares nearly every thing
// the reading of its records.
bool Identities::may_have_strays() {
  const Origins::Name shown = origins_.name_shown_to(Origins::kNow);
  const auto is_apart = [&](Key origin) {
    return origins_.has_left(origin) || origins_.name_of(origin) != shown;
  };
  return origins_.all().size() > origins_.held_by(Origins::kNow).size() &&
         std::ranges::any_of(origins_.all(), is_apart);
}

std::vector<Identities::Use> Identities::uses() {
  std::vector<Use> uses;
  for (const RowRef& piece : pieces_of(projection_.db(), projection_.tables(), {origins_.rows().front()})) {
    add_references(piece, uses);
    add_late_edits(piece, uses);
  }
  // A merge meant nothing by what it added.
  std::erase_if(uses, [&](const Use& use) { return is_completion(projection_.db(), use.author); });
  return uses;
}

void Identities::add_references(RowRef piece, std::vector<Use>& uses) {
  for (const RowRef& referrer : referrers_of(projection_.tables(), piece)) {
    const bool is_sibling = referrer.key == piece.key;
    if (is_sibling && piece.key != origins_.rows().front().key) continue;
    const History history = projection_.history(referrer);
    const std::set<Key> authors =
        is_sibling ? last_inserts(lineage_, history) : authors_of(lineage_, history, piece.key);
    for (const Key author : authors) {
      const Key word = origins_.last_word(author, history, is_sibling ? 0 : piece.key);
      uses.push_back({piece, word, origins_.meant_by(word)});
    }
  }
}

// Those that were made to an insert of the piece which has since been split off, or deleted and added anew.
void Identities::add_late_edits(RowRef piece, std::vector<Use>& uses) {
  const History history = projection_.history(piece);
  if (std::ranges::count(history, Action::insert, &Event::action) < 2) return;
  const std::set<Key> present = last_inserts(lineage_, history);
  const std::uint64_t naming = naming_columns(projection_, projection_.tables().get(piece.table));
  for (const Event& event : without_withdrawn(history)) {
    const auto follows_it = [&](Key insert) { return lineage_.descends_from(insert, event.change); };
    if (event.action != Action::update || (event.written & naming) != 0 ||
        std::ranges::any_of(present, follows_it)) {
      continue;
    }
    const std::set<Key> had = last_inserts(lineage_, known_to(lineage_, event.change, history));
    const bool is_late = std::ranges::none_of(had, [&](Key insert) { return present.contains(insert); });
    const Key meant = origins_.meant_by(event.change);
    for (const Key insert : had) {
      if (present.contains(insert) || (!is_late && origins_.meant_by(insert) != meant)) continue;
      const Key word = origins_.last_word(event.change, history);
      uses.push_back({piece, word, origins_.meant_by(word == event.change ? insert : word)});
    }
  }
}

void Identities::add_to_side(Key origin) {
  const Origins::Name& name = origins_.name_of(origin);
  auto side = std::ranges::find_if(sides_, [&](const Side& other) {
    return origins_.has_left(*other.origins.begin()) == origins_.has_left(origin) &&
           cells_agree(other.name, name);
  });
  if (side == sides_.end()) side = sides_.insert(side, Side{{}, name});
  side->origins.insert(origin);
  for (std::size_t i = 0; i < name.size(); ++i) {
    if (side->name[i].is_null()) side->name[i] = name[i];
  }
}

// If possible one whose author saw the side's name, since `resolve` takes the name from it.
Key Identities::claim_of(const Side& side, const std::vector<Use>& strays) {
  std::vector<Key> claims(side.origins.begin(), side.origins.end());
  for (const Key rename : origins_.renames()) {
    if (side.origins.contains(origins_.meant_by(rename))) claims.push_back(rename);
  }
  for (const Use& stray : strays) {
    if (side.origins.contains(stray.origin)) claims.push_back(stray.author);
  }
  std::ranges::sort(claims, [&](Key a, Key b) { return lineage_.sorts_before(b, a); });
  const auto seen = std::ranges::find_if(
      claims, [&](Key claim) { return cells_agree(origins_.name_shown_to(claim), side.name); });
  return seen != claims.end() ? *seen : claims.front();
}

// An origin that is out of use stays with the key, unless only another side was added in its place.
const Identities::Side& Identities::side_of(Key change) {
  const Key origin = origins_.meant_by(change);
  const auto likelihood = [&](const Side& side) {
    const auto replaces_it = [&](Key later) { return lineage_.descends_from(later, origin); };
    return std::pair(side.origins.contains(origin), origin != 0 && !origins_.has_left(origin) &&
                                                        std::ranges::any_of(side.origins, replaces_it));
  };
  return *std::ranges::max_element(sides_, {}, likelihood);
}

}  // namespace stepstore
