#include "exchange/tables/load.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "store/base/text.hpp"

namespace stepstore::imports {
namespace {

constexpr std::size_t kItemsPerReport = 2048;
constexpr std::size_t kMaxRowsCited = 5;

}  // namespace

bool Load::next_row() {
  while (table.next()) {
    if (refusals_.rows.contains(table.row())) continue;
    ++rows_read_;
    return true;
  }
  return false;
}

Text Load::text(std::size_t field) const {
  return table.text(field).empty() ? Text() : Text(table.text(field));
}

void Load::refuse(RowNumber row, std::optional<std::size_t> field, std::string_view cause) {
  refusals_.rows.insert(row);
  refusals_.problems.add(row, field ? table.header(*field) : "", cause);
}

std::string Load::cause_of(const Error& error) {
  const ErrorCode code = error.code();
  if (code != ErrorCode::name && code != ErrorCode::invalid && code != ErrorCode::rule) throw Error(error);
  return error.hint().empty() ? error.what() : fmt::format("{}; {}", error.what(), error.hint());
}

// The last party of a breach is the one that arrived to find the others there. Once that row is out, a breach
// that it shares may be gone too, so it costs no second row before the next attempt has shown that it must.
void Load::refuse_breaches(const Breaches& breaches) {
  if (!breaches.empty()) std::ranges::sort(written_);
  for (const Breach& breach : breaches) {
    std::vector<RowNumber> rows;
    for (const RowRef& party : breach.parties) {
      const auto found = std::ranges::lower_bound(written_, std::pair(party.key, RowNumber{0}));
      if (found != written_.end() && found->first == party.key) rows.push_back(found->second);
    }
    if (rows.empty()) throw Error(ErrorCode::rule, breach.message);
    const auto refused = [&](RowNumber row) { return refusals_.rows.contains(row); };
    if (options.skip_errors && std::ranges::any_of(rows, refused)) continue;
    std::vector<std::string> others;
    for (std::size_t i = 0; i + 1 < rows.size() && i < kMaxRowsCited; ++i)
      others.push_back(table.row_name(rows[i]));
    refuse(rows.back(), {}, breach.message + (others.empty() ? "" : " (see " + join(others, ", ") + ")"));
  }
}

void Load::count(std::string_view verb, std::string_view noun) {
  auto found =
      std::ranges::find_if(counts_, [&](const Count& one) { return one.noun == noun && one.verb == verb; });
  if (found == counts_.end()) found = counts_.insert(found, {verb, noun});
  ++found->number;
}

void Load::remark(std::string_view topic, std::string_view text) {
  const auto found = std::ranges::find(remarks_, topic, &Remark::topic);
  if (found != remarks_.end()) {
    ++found->others;
  } else {
    remarks_.push_back({topic, std::string(text)});
  }
}

void Load::advance(std::string_view task, std::size_t done, std::size_t total) {
  if (done % kItemsPerReport == kItemsPerReport - 1) writer.monitor().progress(task, done, total);
}

std::string Load::summary() const {
  std::vector<Count> counts = counts_;
  std::ranges::stable_sort(counts, {}, &Count::verb);
  std::string text = counted(rows_read_, "row") + (counts.empty() ? "; nothing new" : "");
  std::string_view verb;
  for (const Count& count : counts) {
    text += count.verb == verb ? ", " : fmt::format("; {} ", count.verb);
    text += counted(count.number, count.noun);
    verb = count.verb;
  }
  return text;
}

std::vector<std::string> Load::remarks() const {
  std::vector<std::string> lines;
  lines.reserve(remarks_.size());
  for (const Remark& remark : remarks_) {
    lines.push_back(remark.text +
                    (remark.others == 0 ? "" : fmt::format(" (and {} more like it)", remark.others)));
  }
  return lines;
}

}  // namespace stepstore::imports
