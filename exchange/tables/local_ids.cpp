#include "exchange/tables/local_ids.hpp"

#include "store/base/fail.hpp"
#include "store/base/text.hpp"

namespace stepstore::imports {

LocalIds::LocalIds(Load& load, Catalog& catalog, Places& places, Columns columns)
    : catalog_(catalog), places_(places) {
  load.table.scan([&](const sheet::Table& table) {
    const std::string_view id = table.text(columns.id);
    const std::string_view cell = table.text(columns.parent);
    const NamePool::Number parent =
        places.is_nowhere(cell) ? number_of("", "") : number_of(cell, table.text(columns.parent_category));
    for (const std::string_view category : {table.text(columns.category), std::string_view()}) {
      if (category.empty() && id == cell) continue;  // a town in the district of its own name
      const NamePool::Number name = number_of(id, category);
      parents_[name] = parents_[name] == kNone || parents_[name] == parent ? parent : kSeveral;
    }
  });
}

NamePool::Number LocalIds::number_of(std::string_view name, std::string_view category) {
  const NamePool::Number number = names_.add(name, categories_.add(fold(category)));
  parents_.resize(names_.size(), kNone);
  return number;
}

std::string LocalIds::id_of(std::string_view name, std::string_view category, int depth) {
  if (const std::vector<std::string> levels = places_.levels(name); levels.size() > 1)
    return join(levels, "/");
  const NamePool::Number number = number_of(name, category);
  const NamePool::Number parent = parents_[number];
  if (parent == kSeveral) {
    throw Error(ErrorCode::name, fmt::format("the file has {} under more than one parent", quote(name)),
                fmt::format("write it in full, as PARENT/{}", name));
  }
  if (parent == kNone) {
    const std::optional<Key> stored =
        catalog_.find_location(name, category.empty() ? Text() : Text(category));
    return stored ? places_.id_of(*stored) : std::string(name);
  }
  if (names_.text(parent).empty()) return std::string(name);
  if (depth == kMaxPathLevels)
    fail(ErrorCode::rule, "{} is within itself, or more than {} levels deep", quote(name), kMaxPathLevels);
  const std::string parent_name(names_.text(parent));
  const std::string parent_category(categories_.text(names_.owner(parent)));
  return concat({id_of(parent_name, parent_category, depth + 1), "/", name});
}

}  // namespace stepstore::imports
