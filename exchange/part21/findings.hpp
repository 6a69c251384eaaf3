#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "exchange/part21/statement.hpp"

namespace stepstore::part21 {

// A kind of thing that can be wrong with a file without stopping its import.
struct Topic {
  std::string_view name;
  bool is_fault = true;  // whether the data breaks a rule, so that `check` reports it
};

inline constexpr Topic kStrayText{"stray text", false};
inline constexpr Topic kEncoding{"encoding", false};
inline constexpr Topic kOddEscape{"odd escape", false};
inline constexpr Topic kAssumed{"assumed", false};
inline constexpr Topic kPlainLink{"plain link", false};
inline constexpr Topic kLeftInSource{"left in source", false};
inline constexpr Topic kSkipped{"skipped"};
inline constexpr Topic kMissingInstance{"missing instance"};
inline constexpr Topic kExternalInstance{"external instance"};
inline constexpr Topic kParameterCount{"parameter count"};
inline constexpr Topic kAttributeType{"attribute type"};
inline constexpr Topic kModuleRule{"module rule"};

struct Finding {
  Place place;
  std::string message;
};

// "line 12, #7: message"
std::string describe(const Finding& finding);

// Counts all that is found in one file, and keeps the first findings of each topic.
class Findings {
 public:
  static constexpr std::size_t kMaxKept = 1000;

  struct Group {
    Topic topic;
    std::vector<Finding> first;
    std::uint64_t count = 0;
  };

  void add(Topic topic, Place place, std::string message);

  [[nodiscard]] const std::vector<Group>& groups() const { return groups_; }
  // A few lines for each topic.
  [[nodiscard]] std::vector<std::string> summary() const;

 private:
  std::vector<Group> groups_;
};

}  // namespace stepstore::part21
