#include "exchange/part21/findings.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "store/base/text.hpp"

namespace stepstore::part21 {
namespace {

constexpr std::size_t kMaxShown = 3;
constexpr std::size_t kMaxPointedAt = 20;
constexpr std::size_t kMaxSorts = 200;

// Messages are in lower case, and quote any name that has a space.
bool is_name_or_number(std::string_view word) {
  return std::ranges::any_of(word, [](char each) {
    return each == '"' || (each >= '0' && each <= '9') || (each >= 'A' && each <= 'Z');
  });
}

std::vector<std::string_view> words_of(std::string_view message) {
  std::vector<std::string_view> words;
  std::size_t start = 0;
  bool quoted = false;
  for (std::size_t i = 0; i <= message.size(); ++i) {
    if (i < message.size() && (quoted || message[i] != ' ')) {
      quoted = quoted != (message[i] == '"');
      continue;
    }
    words.push_back(message.substr(start, i - start));
    start = i + 1;
  }
  return words;
}

std::string wording_of(std::string_view message) {
  std::string wording;
  for (const std::string_view word : words_of(message)) wording += is_name_or_number(word) ? "*" : word;
  return wording;
}

// `#12 ("nut.stp")`: its place, and the first word in which it differs from `model`.
std::string point_at(const Finding& finding, const Finding& model) {
  const auto& [line, instance] = finding.place;
  std::string place = instance ? fmt::format("#{}", *instance) : fmt::format("line {}", line);
  const std::vector<std::string_view> words = words_of(finding.message);
  const std::vector<std::string_view> usual = words_of(model.message);
  const auto own = std::ranges::mismatch(words, usual).in1;
  if (own == words.end()) return place;
  return fmt::format("{} ({})", place, own->substr(0, own->find_last_not_of(",:;") + 1));
}

void summarize(const Findings::Sort& sort, std::vector<std::string>& lines) {
  std::vector<std::string> others;
  for (std::size_t i = 0; i < sort.first.size(); ++i) {
    if (i < kMaxShown) lines.push_back(describe(sort.first[i]));
    if (i >= kMaxShown) others.push_back(point_at(sort.first[i], sort.first[kMaxShown - 1]));
  }
  if (others.empty()) return;
  lines.push_back("the same holds for " + join(others, ", "));
  if (sort.count > sort.first.size()) lines.back() += fmt::format(" and so on, {} times in all", sort.count);
}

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
  if (topic.bears_on_answers) {
    std::vector<Sort>& sorts = group->sorts;
    std::string wording = wording_of(message);
    auto sort = std::ranges::find(sorts, wording, &Sort::wording);
    if (sort == sorts.end() && sorts.size() < kMaxSorts) sort = sorts.insert(sort, {std::move(wording)});
    if (sort != sorts.end() && ++sort->count <= kMaxShown + kMaxPointedAt)
      sort->first.push_back({place, message});
  }
  if (++group->count <= kMaxKept) group->first.push_back({place, std::move(message)});
}

std::vector<std::string> Findings::summary() const {
  std::vector<std::string> lines;
  for (const Group& group : groups_) {
    std::uint64_t shown = 0;
    for (const Sort& sort : group.sorts) {
      summarize(sort, lines);
      shown += sort.count;
    }
    for (; group.sorts.empty() && shown < std::min(group.first.size(), kMaxShown); ++shown)
      lines.push_back(describe(group.first[shown]));
    if (group.count == shown) continue;
    lines.push_back(fmt::format("{} more of the kind \"{}\"{}", group.count - shown, group.topic.name,
                                group.topic.is_fault ? "; check lists them" : ""));
  }
  return lines;
}

}  // namespace stepstore::part21
