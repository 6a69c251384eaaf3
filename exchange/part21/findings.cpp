#include "exchange/part21/findings.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace stepstore::part21 {
namespace {

constexpr std::size_t kMaxShown = 3;

}  // namespace

std::string describe(const Finding& finding) {
  const auto& [line, instance] = finding.place;
  if (line == 0) return finding.message;
  if (!instance) return fmt::format("line {}: {}", line, finding.message);
  return fmt::format("line {}, #{}: {}", line, *instance, finding.message);
}

void Findings::add(Topic topic, Place place, std::string message) {
  auto group = std::find_if(groups_.begin(), groups_.end(),
                            [&](const Group& each) { return each.topic.name == topic.name; });
  if (group == groups_.end()) group = groups_.insert(group, {topic});
  if (++group->count <= kMaxKept) group->first.push_back({place, std::move(message)});
}

std::vector<std::string> Findings::summary() const {
  std::vector<std::string> lines;
  for (const Group& group : groups_) {
    const std::size_t shown = std::min(group.first.size(), kMaxShown);
    for (std::size_t i = 0; i < shown; ++i) lines.push_back(describe(group.first[i]));
    if (group.count == shown) continue;
    lines.push_back(fmt::format("{} more of the kind \"{}\"{}", group.count - shown, group.topic.name,
                                group.topic.is_fault ? "; check lists them" : ""));
  }
  return lines;
}

}  // namespace stepstore::part21
