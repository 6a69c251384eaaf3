#include "exchange/part21/shape_items.hpp"

#include <algorithm>
#include <utility>

#include "exchange/part21/scanner.hpp"

namespace stepstore::part21 {
namespace {

using Reference = std::pair<std::uint64_t, std::uint64_t>;  // from and to

struct References {
  std::vector<std::uint64_t> roots;
  std::vector<Reference> of_items;

  void take(const Statement& instance) {
    bool is_known = false;
    bool is_item = false;
    for (const Token& record : Siblings(instance.tokens)) {
      const Entity* entity = mim_dictionary().find(record.text());
      is_known |= entity != nullptr;
      is_item |= entity != nullptr && is_shape_item(*entity);
    }
    if (!is_known) return;
    for (const std::uint64_t target : instance.references) {
      if (is_item) of_items.emplace_back(*instance.place.instance, target);
      if (!is_item) roots.push_back(target);
    }
  }
};

References scan_references(ByteSource& source) {
  References found;
  each_sound_statement(source, [&](const Statement& statement) {
    if (statement.kind == Statement::Kind::instance) found.take(statement);
  });
  return found;
}

}  // namespace

bool is_shape_item(const Entity& entity) {
  return entity.is("geometric_representation_item") || entity.is("founded_item");
}

NumberSet reachable_shape_items(ByteSource& source) {
  auto [waiting, references] = scan_references(source);
  std::ranges::sort(references);
  NumberSet reached;
  while (!waiting.empty()) {
    const std::uint64_t next = waiting.back();
    waiting.pop_back();
    if (!reached.insert(next)) continue;
    for (const Reference& each : std::ranges::equal_range(references, next, {}, &Reference::first))
      waiting.push_back(each.second);
  }
  return reached;
}

}  // namespace stepstore::part21
