#include "query/statements/confirmation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <span>

#include "query/arguments/call.hpp"
#include "query/syntax/script.hpp"

namespace stepstore {
namespace {

struct Retelling {
  std::string_view verb;
  std::string_view words;
};

// Of the verbs that do not count what they did.
constexpr auto kPastTenses = std::to_array<Retelling>({
    {"add", "added"},           {"allow", "allowed"},   {"assign", "assigned"},  {"attach", "attached"},
    {"confine", "confined"},    {"detach", "detached"}, {"forbid", "forbade"},   {"install", "installed"},
    {"link", "linked"},         {"locate", "located"},  {"mark", "marked"},      {"move", "moved"},
    {"perform", "performed"},   {"plan", "planned"},    {"realize", "realized"}, {"record", "recorded"},
    {"release", "released"},    {"remove", "removed"},  {"replace", "replaced"}, {"reset", "reset"},
    {"restrict", "restricted"}, {"revise", "revised"},  {"swap", "swapped"},     {"unassign", "unassigned"},
});

constexpr auto kGroupSteps = std::to_array<Retelling>({
    {"begin", "began a group; nothing is kept until commit"},
    {"commit", "committed the group"},
    {"rollback", "dropped the group"},
});

std::string_view retold(std::span<const Retelling> table, std::string_view verb) {
  const auto found = std::ranges::find(table, verb, &Retelling::verb);
  return found == table.end() ? "" : found->words;
}

}  // namespace

std::string confirmation_of(const StatementForm& form, Call& call, std::string_view summary,
                            bool had_effect) {
  const std::string_view verb = verb_of(form);
  if (const std::string_view step = retold(kGroupSteps, verb); !step.empty()) return std::string(step);
  const std::string_view past = retold(kPastTenses, verb);
  if (past.empty() && !call.reports().empty()) return "";
  if (!had_effect) return "nothing changed";
  const std::string statement = syntax::on_one_line(summary);
  std::string line = past.empty() ? "done: " + statement : std::string(past) + statement.substr(verb.size());
  if (form.pattern.find("at <") != std::string_view::npos && !call.has("at"))
    line += fmt::format(" at {} (now)", format_instant(call.context().now()));
  return line;
}

}  // namespace stepstore
