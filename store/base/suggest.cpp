#include "store/base/suggest.hpp"

#include <algorithm>
#include <numeric>

#include "store/base/text.hpp"

namespace stepstore {
namespace {

constexpr std::size_t kMaxSuggestions = 3;
constexpr std::size_t kMaxEdits = 4;
constexpr std::size_t kLongestCompared = 100;

// Insertions, deletions, replacements and swaps of neighbours.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> before(b.size() + 1);
  std::vector<std::size_t> above(b.size() + 1);
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (std::size_t i = 1; i <= a.size(); ++i) {
    before.swap(above);
    above.swap(row);
    row[0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      row[j] = std::min({above[j] + 1, row[j - 1] + 1, above[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        row[j] = std::min(row[j], before[j - 2] + 1);
      }
    }
  }
  return row.back();
}

}  // namespace

Suggestions::Suggestions(std::string_view word) : word_(fold(word.substr(0, kLongestCompared))) {}

void Suggestions::consider(std::string_view candidate, std::string_view shown) {
  const std::string folded = fold(candidate.substr(0, kLongestCompared));
  const std::size_t allowed = std::min(1 + word_.size() / 4, kMaxEdits);
  const bool comparable =
      std::max(folded.size(), word_.size()) - std::min(folded.size(), word_.size()) <= allowed;
  std::size_t distance = comparable ? edit_distance(word_, folded) : allowed + 1;
  if (word_.size() > 2 && folded.find(word_) != std::string::npos) distance = std::min(distance, allowed);
  if (distance > allowed) return;

  const std::pair<std::size_t, std::string> entry(distance, shown);
  const auto twin = std::ranges::find(nearest_, entry.second, &decltype(entry)::second);
  if (twin != nearest_.end()) {
    if (twin->first <= distance) return;
    nearest_.erase(twin);
  }
  nearest_.insert(std::ranges::lower_bound(nearest_, entry), entry);
  if (nearest_.size() > kMaxSuggestions) nearest_.pop_back();
}

std::string Suggestions::hint() const {
  std::vector<std::string> words;
  for (const auto& [distance, word] : nearest_) {
    if (distance <= nearest_.front().first + 1) words.push_back(word);
  }
  return words.empty() ? "" : "did you mean " + alternatives(words) + "?";
}

std::optional<std::string> Suggestions::best() const {
  return nearest_.empty() ? std::nullopt : std::optional(nearest_.front().second);
}

std::string suggest(std::string_view word, const std::vector<std::string>& known) {
  Suggestions nearest(word);
  for (const std::string& candidate : known) nearest.consider(candidate);
  const std::string hint = nearest.hint();
  return hint.empty() && !known.empty() ? "use " + alternatives(known) : hint;
}

std::string alternatives(std::vector<std::string> items) {
  if (items.size() < 2) return join(items, "");
  const std::string last = std::move(items.back());
  items.pop_back();
  return join(items, ", ") + " or " + last;
}

}  // namespace stepstore
