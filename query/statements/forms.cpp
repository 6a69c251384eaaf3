#include "query/statements/forms.hpp"

#include <array>

#include "query/statements/caveats.hpp"
#include "store/base/text.hpp"

namespace stepstore {
namespace {

// clang-format off
constexpr std::array kModules{
    general_statements,
    slot_statements,
    location_statements,
    maintenance_statements,
    property_statements,
#ifndef STEPSTORE_CORE  // these use exchange/, and left_out.cpp knows their verbs
    sheet_statements,
    step_statements,
    archive_statements,
    validate_statements,
#endif
    source_statements, bill_statements,
    board_statements,
    view_statements,
    merge_statements,
};
// clang-format on

}  // namespace

const std::vector<StatementForm>& statement_forms() {
  static const std::vector<StatementForm> all = [] {
    std::vector<StatementForm> forms;
    for (const auto module : kModules) {
      for (StatementForm& form : module()) forms.push_back(std::move(form));
    }
    return forms;
  }();
  return all;
}

const StatementForm& question_form() {
  static const StatementForm form{"<question>", Effect::reads, answer_question, "asks about the store",
                                  "all engines ever in slot LEFT on unit JET-1"};
  return form;
}

std::string_view verb_of(const StatementForm& form) { return form.pattern.substr(0, form.pattern.find(' ')); }

std::string usage_of(const StatementForm& form) {
  std::string usage;
  std::string_view rest = form.pattern;
  for (std::size_t open = rest.find('<'); open != std::string_view::npos; open = rest.find('<')) {
    const std::size_t close = rest.find('>');
    const std::vector<std::string_view> names = split(rest.substr(open + 1, close - open - 1), ':');
    const std::string shown =
        ascii_upper(names.back() == "name" || names.back() == "text" ? names.front() : names.back());
    usage.append(rest.substr(0, open))
        .append(names.back() == "text" || names.back() == "file" ? quote(shown) : shown);
    rest.remove_prefix(close + 1);
  }
  return usage.append(rest);
}

}  // namespace stepstore
