#pragma once

#include <string_view>
#include <vector>

#include "stepstore/assist.hpp"

// The help that no table of the language holds. Every example runs on the example fleet.
namespace stepstore::assist {

struct Subject {
  std::string_view name;
  std::string_view summary;
  std::vector<HelpEntry> entries;
  std::vector<std::string> examples;
  std::vector<std::string_view> keywords;  // which lead to this page too
};

std::vector<Subject> subjects();
Subject time_subject();
Subject past_subject();
Subject meters_subject();
Subject maintenance_subject();
// What holds for a verb, a kind or a field, beyond what it means. It may have no entries.
HelpSection rules_on(std::string_view word);
std::vector<std::string> examples_of_kind(std::string_view name);

}  // namespace stepstore::assist
