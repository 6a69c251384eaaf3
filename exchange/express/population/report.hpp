#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "exchange/part21/statement.hpp"

namespace stepstore::express {

inline constexpr std::size_t kMaxFindingsOfRule = 1000;

struct Violation {
  std::string rule;
  part21::Place place;
  std::string message;
};

// Whether the caller has no use for a finding.
using Excuse = std::function<bool(std::string_view rule, std::string_view message)>;

// Counts all that is found, and keeps the first findings of each rule. Those that are excused take no room.
class Report {
 public:
  explicit Report(Excuse excuse) : excuse_(std::move(excuse)) {}

  // Whether a finding would only be counted, so that it needs no message.
  [[nodiscard]] bool has_enough_of(std::string_view rule) const;
  void add(std::string_view rule, part21::Place place, std::string_view message);
  // In the order of the file, then those that have no line, and last one for each rule that has more.
  std::vector<Violation> take();
  [[nodiscard]] std::uint64_t excused() const { return excused_; }

 private:
  Excuse excuse_;
  std::uint64_t excused_ = 0;
  std::vector<Violation> kept_;
  std::map<std::string, std::uint64_t, std::less<>> counts_;
};

}  // namespace stepstore::express
