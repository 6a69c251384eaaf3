#include "store/model/placement/waivers.hpp"

#include "store/base/fail.hpp"
#include "store/model/placement/tables.hpp"

namespace stepstore::placement {

void waive(Writer& writer, const Board& board, const Violation& violation, std::string_view reason) {
  if (!violation.requirement)
    fail(ErrorCode::rule, "{}, and there is no requirement to waive", describe(board, violation));
  const auto component = [&](const std::optional<Item>& item) {
    const std::optional<Index> index = item ? component_of(board, *item) : std::nullopt;
    return index ? Cell(board.components[*index].key) : Cell();
  };
  const Key key = key_of(board, violation);
  const Fields fields{{"requirement", board.requirements[*violation.requirement].key},
                      {"rule", word_for(violation.rule)},
                      {"component", component(violation.subject)},
                      {"other_component", component(violation.other)},
                      {"area", violation.area ? Cell(board.areas[*violation.area].key) : Cell()},
                      {"fingerprint", fingerprint_of(board, violation)},
                      {"reason", reason}};
  if (!writer.ensure(kWaivers, key, fields)) writer.update(kWaivers, key, fields);
}

void end_waivers(Writer& writer, RowRef changed) {
  const std::string_view rests_on = changed.table == kComponents ? "component = ?1 OR other_component = ?1"
                                    : changed.table == kAspects  ? "area = ?1"
                                                                 : "requirement = ?1";
  for (const Key key :
       writer.db().keys(fmt::format("SELECT key FROM violation_waiver WHERE {}", rests_on), {changed.key})) {
    writer.erase({kWaivers, key});
  }
}

}  // namespace stepstore::placement
