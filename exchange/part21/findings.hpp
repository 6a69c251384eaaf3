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
  // Whether it could change an answer. Then the summary spells out every sort of it.
  bool bears_on_answers = true;
};

inline constexpr Topic kStrayText{"stray text", false, false};
inline constexpr Topic kEncoding{"encoding", false, false};
inline constexpr Topic kOddEscape{"odd escape", false, false};
inline constexpr Topic kAssumed{"assumed", false};
inline constexpr Topic kPlainLink{"plain link", false};
inline constexpr Topic kLeftInSource{"left in source", false};
inline constexpr Topic kOtherFile{"other file", false};
inline constexpr Topic kJunkValue{"junk value", false};
inline constexpr Topic kSkipped{"skipped"};
inline constexpr Topic kMissingInstance{"missing instance"};
inline constexpr Topic kExternalInstance{"external instance"};
inline constexpr Topic kParameterCount{"parameter count", true, false};
inline constexpr Topic kAttributeType{"attribute type", true, false};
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

  // Findings that differ only in their names and numbers.
  struct Sort {
    std::string wording;
    std::vector<Finding> first = {};
    std::uint64_t count = 0;
  };
  struct Group {
    Topic topic;
    std::vector<Finding> first = {};
    std::uint64_t count = 0;
    std::vector<Sort> sorts = {};  // only if the topic bears on answers
  };

  void add(Topic topic, Place place, std::string message);

  [[nodiscard]] const std::vector<Group>& groups() const { return groups_; }
  // The first few of each sort, and where its others are. Of a topic that bears on no answer, the first few
  // and a count of the rest.
  [[nodiscard]] std::vector<std::string> summary() const;

 private:
  std::vector<Group> groups_;
};

}  // namespace stepstore::part21
