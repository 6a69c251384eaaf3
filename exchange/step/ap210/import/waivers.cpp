#include "store/model/placement/waivers.hpp"

#include <algorithm>
#include <tuple>

#include "exchange/step/ap210/import/reading.hpp"
#include "exchange/step/ap210/parties.hpp"
#include "exchange/step/ap210/terms.hpp"
#include "store/model/placement/load.hpp"

namespace stepstore::ap210 {
namespace {

using namespace placement;

// The requirement, the rule, the parties in rising order, and the fingerprint.
using Identity = std::tuple<Key, std::string_view, std::vector<Key>, std::string>;

Identity identity_of(const BoardReading& board, Instance requirement, Instance waiver) {
  std::vector<Key> parties;
  for (const Instance property : related_to(waiver, kPropertyLink, kWaivedFor))
    parties.push_back(board.row_of(owner_of(property)).value_or(RowRef()).key);
  std::ranges::sort(parties);
  const Instances values = representations_of(waiver);
  const Instance value = values.empty() ? Instance() : values.front();
  return {board.row_of(requirement).value().key, words_in(value, kRule).value_or(""), parties,
          std::string(words_in(value, kFingerprint).value_or(""))};
}

Identity identity_of(const Board& board, const Violation& violation) {
  std::vector<Key> parties = parties_of(board, violation);
  std::ranges::sort(parties);
  return {board.requirements[*violation.requirement].key, word_for(violation.rule), parties,
          fingerprint_of(board, violation)};
}

}  // namespace

// A waiver's key is made of those of other rows, so each is given again to the violation that it describes.
void read_waivers(BoardReading& board, const Instances& requirements) {
  Import& import = board.file.import;
  std::multimap<Identity, Instance> waivers;
  for (const Instance requirement : requirements) {
    for (const Instance property : properties_of(requirement)) {
      if (property.text("name") == kWaiver)
        waivers.emplace(identity_of(board, requirement, property), property);
    }
  }
  if (waivers.empty()) return;
  const Board stored = load_board(import.writer.db(), board.key).value();
  for (const Violation& violation : evaluate(stored, import.writer.monitor())) {
    const auto found = violation.requirement ? waivers.find(identity_of(stored, violation)) : waivers.end();
    if (found == waivers.end()) continue;
    waive(import.writer, stored, violation, import.text(found->second, "description").value_or(""));
    waivers.erase(found);
  }
  for (const auto& each : waivers)
    import.leave_in_source(each.second, "the board does not have the waived violation");
}

}  // namespace stepstore::ap210
