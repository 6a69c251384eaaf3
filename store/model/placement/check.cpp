#include "store/model/placement/check.hpp"

#include <algorithm>
#include <array>

#include "store/base/fail.hpp"
#include "store/base/text.hpp"
#include "store/model/placement/load.hpp"
#include "store/model/placement/violation.hpp"

namespace stepstore::placement {
namespace {

std::string coverage_of(const Board& board, const std::vector<Violation>& violations) {
  std::vector<bool> is_in_doubt(board.components.size());
  bool are_all_in_doubt = false;
  for (const Violation& violation : violations) {
    if (violation.unknown.empty()) continue;
    are_all_in_doubt = are_all_in_doubt || (violation.rule == Rule::overhang && !violation.subject);
    for (const std::optional<Item>& item : {violation.subject, violation.other}) {
      if (const auto owner = item ? component_of(board, *item) : std::nullopt) is_in_doubt[*owner] = true;
    }
  }
  std::array<std::pair<std::string_view, std::size_t>, 4> counts{
      {{"gone from the layout", 0},
       {"not placed", 0},
       {"without an outline or a length that a rule needs", 0},
       {"of height 0", 0}}};
  for (Index i = 0; i < board.components.size(); ++i) {
    const Component& component = board.components[i];
    const std::array causes{component.is_gone, !component.position, are_all_in_doubt || is_in_doubt[i],
                            component.height == 0.0};
    const auto first = static_cast<Index>(std::ranges::find(causes, true) - causes.begin());
    if (first < counts.size()) ++counts.at(first).second;
  }
  std::vector<std::string> causes;
  std::size_t total = 0;
  for (const auto& [cause, count] : counts) {
    if (count > 0) causes.push_back(fmt::format("{} {}", count, cause));
    total += count;
  }
  const std::string all = counted(board.components.size(), "component");
  if (total == 0) return "checked " + all;
  return fmt::format("{} of {} could not be checked ({})", total, all, join(causes, ", "));
}

std::string rules_left_off(const Board& board) {
  std::vector<std::string> words;
  for (const Clash clash : {Clash::overlap, Clash::overhang}) {
    if (std::ranges::count(board.bans, clash, &Ban::clash) == 0) words.emplace_back(word_for(clash));
  }
  if (words.empty()) return "";
  return fmt::format("; {} {} not forbidden", join(words, " and "), words.size() == 1 ? "is" : "are");
}

}  // namespace

std::string check_board(Database& db, Key key, Monitor& monitor, Findings& findings) {
  const Board board = load_board(db, key).value_or(Board{});
  const std::vector<Violation> violations = evaluate(board, monitor);
  for (const Violation& violation : violations) {
    if (violation.status == Status::waived) continue;
    findings.push_back({std::string(word_for(violation.rule)),
                        fmt::format("board {}: {}", name_of(board), describe(board, violation))});
  }
  return fmt::format("board {}: {}{}", name_of(board), coverage_of(board, violations), rules_left_off(board));
}

void check_boards(Database& db, Monitor& monitor, Findings& findings) {
  for (const Key board : all_boards(db)) {
    try {
      check_board(db, board, monitor, findings);
    } catch (const Error& error) {
      // One board that cannot be evaluated must not hide what else is wrong with the store.
      if (error.code() != ErrorCode::limit && error.code() != ErrorCode::format) throw;
      findings.push_back({"board", error.what()});
    }
  }
}

}  // namespace stepstore::placement
