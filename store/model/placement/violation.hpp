#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "store/base/monitor.hpp"
#include "store/model/placement/board.hpp"
#include "store/model/placement/rings.hpp"

namespace stepstore::placement {

enum class Rule { keep_out, keep_in, height, depth, clearance, group, spacing, overlap, overhang, gone };
enum class Status { violated, unchecked, waived };

inline constexpr std::array<std::string_view, 10> kRules{
    "keep-out", "keep-in", "height", "depth", "clearance", "group", "spacing", "overlap", "overhang", "gone"};
inline constexpr std::array<std::string_view, 3> kStatuses{"violated", "unchecked", "waived"};

std::string_view word_for(Rule rule);
std::string_view word_for(Status status);

inline constexpr std::size_t kMaxViolations = 1'000'000;  // on one board

struct Violation {
  Rule rule = Rule::keep_out;
  Status status = Status::violated;
  std::optional<Item> subject;  // none for the spacing of two groups, or of an empty category
  std::optional<Item> other;
  std::optional<Index> area;
  std::optional<Index> restriction;
  std::optional<Index> group;
  std::optional<Index> requirement;
  std::optional<double> measured;
  std::optional<double> allowed;
  std::string_view unknown;  // what kept it from being checked: "its height", an empty category; a literal
  std::optional<Index> waiver;
  std::optional<Segment> span;  // where a spacing was measured
};

// Every requirement that the board breaks, or that cannot be checked, ordered by rule and then by subject.
// Depends on nothing but `board`. Throws past kMaxViolations.
std::vector<Violation> evaluate(const Board& board, Monitor& monitor);

// The component that an item is or belongs to.
std::optional<Index> component_of(const Board& board, Item item);
std::string name_of(const Board& board, Item item);
// Ready to paste, and of no other board.
std::string name_of(const Board& board);
// One sentence for the engineer.
std::string describe(const Board& board, const Violation& violation);

// The same for as long as the same rule is broken between the same stored things.
std::int64_t key_of(const Board& board, const Violation& violation);
// Changes when the components or the requirement behind the violation do. It is made of values and no keys,
// so it holds in any store that the board is taken to.
std::string fingerprint_of(const Board& board, const Violation& violation);

}  // namespace stepstore::placement
