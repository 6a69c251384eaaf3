#include "exchange/express/population/report.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <tuple>
#include <utility>

#include "store/base/text.hpp"

namespace stepstore::express {

bool Report::has_enough_of(std::string_view rule) const {
  const auto found = counts_.find(rule);
  return found != counts_.end() && found->second >= kMaxFindingsOfRule;
}

void Report::add(std::string_view rule, part21::Place place, std::string_view message) {
  if (excuse_ && excuse_(rule, message)) {
    ++excused_;
  } else if (++counts_[std::string(rule)] <= kMaxFindingsOfRule) {
    kept_.push_back({std::string(rule), place, printable(message)});
  }
}

std::vector<Violation> Report::take() {
  const auto order = [](const Violation& each) {
    return std::tuple(each.place.line == 0, each.place.line, each.place.instance);
  };
  std::stable_sort(kept_.begin(), kept_.end(),
                   [&](const Violation& a, const Violation& b) { return order(a) < order(b); });
  for (const auto& [rule, count] : counts_) {
    if (count > kMaxFindingsOfRule)
      kept_.push_back({rule, {}, fmt::format("and {} more of this rule", count - kMaxFindingsOfRule)});
  }
  return std::move(kept_);
}

}  // namespace stepstore::express
