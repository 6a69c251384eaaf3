#include "exchange/sheet/problems.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "exchange/sheet/cell_text.hpp"
#include "store/base/text.hpp"

namespace stepstore::sheet {

void Problems::add(std::uint64_t row, std::string_view column, std::string_view cause) {
  rows_.push_back(row);
  if (explained_.size() == kMaxExplained && row > explained_.rbegin()->first) return;
  explained_[row].push_back(
      fmt::format("{}{}: {}", row_name(row), column.empty() ? "" : ", column " + excerpt(column), cause));
  if (explained_.size() > kMaxExplained) explained_.erase(std::prev(explained_.end()));
}

std::string Problems::number_of(std::uint64_t row) const {
  if (paths_.size() < 2) return std::to_string(row);
  return fmt::format("{} of {}", row % row_in_file(1, 0), quote(paths_[row >> kRowBits]));
}

std::vector<std::uint64_t> Problems::sorted_rows() const {
  std::vector<std::uint64_t> rows = rows_;
  std::ranges::sort(rows);
  rows.erase(std::unique(rows.begin(), rows.end()), rows.end());
  return rows;
}

std::vector<std::string> Problems::lines(std::size_t max_row_numbers) const {
  std::vector<std::string> lines;
  for (const auto& [row, causes] : explained_) lines.insert(lines.end(), causes.begin(), causes.end());

  const std::vector<std::uint64_t> rows = sorted_rows();
  std::vector<std::string> runs;
  std::size_t next = explained_.size();
  while (next < rows.size() && runs.size() < max_row_numbers) {
    const std::uint64_t first = rows[next++];
    while (next < rows.size() && rows[next] == rows[next - 1] + 1) ++next;
    runs.push_back(first == rows[next - 1]
                       ? number_of(first)
                       : fmt::format("{}-{}", first % row_in_file(1, 0), number_of(rows[next - 1])));
  }
  if (next < rows.size()) runs.emplace_back("...");
  if (!runs.empty()) {
    lines.push_back(
        fmt::format("{}: {}", counted(rows.size() - explained_.size(), "more row"), join(runs, ", ")));
  }
  return lines;
}

}  // namespace stepstore::sheet
