#include <algorithm>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "exchange/tables/heights.hpp"
#include "exchange/tables/import.hpp"
#include "query/arguments/call.hpp"
#include "query/statements/forms.hpp"
#include "store/base/text.hpp"

namespace stepstore {
namespace {

constexpr std::string_view kCommonClauses =
    "columns <headers:fields> | with <fields> | dry run | skip errors | keep conflicts | encoding "
    "<encoding:text> | "
    "sheet <sheet:text> | dates <dates:text> | zone <zone:text> | decimal <decimal:text> | comment "
    "<comment:text>";

// A value is read as a cell would be, so each literal goes as its text. Only an instant that the language
// works out, such as `today`, is written in full first.
std::vector<sheet::Binding> constants(const Assignments& assignments, std::span<const sheet::Field> fields) {
  std::vector<sheet::Binding> found;
  found.reserve(assignments.all().size());
  for (const auto& [field, term] : assignments.all()) {
    std::string text = assignments.text(field.text).value_or("");
    const auto known = std::ranges::find(fields, fold(field.text), &sheet::Field::name);
    const bool is_relative = fold(text) == "now" || fold(text) == "today" ||
                             (!text.empty() && !term.items.front().front().shifts.empty());
    if (known != fields.end() && known->is_date() && is_relative)
      text = format_instant(assignments.instant(field.text).value());
    found.push_back({field.text, std::move(text), Span{field.span.begin, term.span.end}});
  }
  return found;
}

// A header, several to join, or null.
std::vector<sheet::Binding> headers(const Assignments& assignments) {
  std::vector<sheet::Binding> found;
  found.reserve(assignments.all().size());
  for (const auto& [field, term] : assignments.all()) {
    std::vector<std::string> texts = assignments.texts(field.text);
    sheet::Binding& binding = found.emplace_back(sheet::Binding{
        .field = field.text, .span = Span{field.span.begin, term.span.end}, .unread = texts.empty()});
    if (texts.empty()) continue;
    binding.text = texts.front();
    binding.joined.assign(texts.begin() + 1, texts.end());
  }
  return found;
}

template <imports::Subject (*subject)()>
void import_sheet(Call& call) {
  const auto option = [&](std::string_view label) { return call.optional_text(label).value_or(""); };
  for (const std::string_view label : {"encoding", "comment", "separator"}) {
    if (const Text given = call.optional_text(label); given && trim(*given).empty())
      throw Error(ErrorCode::invalid, fmt::format("the {} is blank", label),
                  "give one, or leave the option out", call.span(label));
  }
  const sheet::Request request{.path = call.text("file"),
                               .columns = headers(call.fields("headers")),
                               .constants = constants(call.fields(), subject().fields),
                               .encoding = option("encoding"),
                               .sheet = option("sheet"),
                               .dates = option("dates"),
                               .zone = option("zone"),
                               .decimal = option("decimal"),
                               .comment = option("comment"),
                               .keep_columns = call.count("keep") > call.count("conflicts"),
                               .can_keep_columns = subject().item.has_value()};
  const imports::Options options{.dry_run = call.has("dry"),
                                 .skip_errors = call.has("skip"),
                                 .keep_conflicts = call.has("conflicts"),
                                 .replacing = call.has("replacing"),
                                 .local_ids = call.has("local"),
                                 .resets = call.has("resets"),
                                 .path = option("separator"),
                                 .meters = headers(call.fields("meters"))};
  std::vector<std::string> remarks = imports::import_sheet(call.writer(), subject(), request, options);
  const std::string summary = std::move(remarks.back());
  remarks.pop_back();
  for (std::string& remark : remarks) call.report(std::move(remark));
  if (options.dry_run) return call.report(summary);
  call.confirm(summary);
}

// Each of `own_clauses` starts with a bar.
template <imports::Subject (*subject)()>
StatementForm form(std::string_view own_clauses, std::string_view help, std::string_view example) {
  static const std::string pattern =
      fmt::format("import {} from <file> {{{}{}{}}}", subject().name, kCommonClauses,
                  subject().item ? " | keep columns" : "", own_clauses);
  StatementForm made{pattern, Effect::writes, import_sheet<subject>, help, example};
  for (const sheet::Field& field : imports::fields_of(subject(), {})) made.fields.push_back(field.name);
  return made;
}

}  // namespace

std::vector<StatementForm> sheet_statements() {
  constexpr std::string_view kPath = " | path <separator:text>";
  return {
      form<imports::installations>(
          " | replacing | path <separator:text>",
          "loads a log of what was in which slot when, from CSV or a workbook",
          R"(import installations from "examples/sheets/pump-log.csv" with host_part = "RIG")"),
      form<imports::locations>(" | local ids | path <separator:text>",
                               "loads locations, with their parents, positions and addresses",
                               R"(import locations from "examples/sheets/sites.csv")"),
      form<imports::parts>("", "loads a list of parts",
                           R"(import parts from "examples/sheets/parts.csv" dry run)"),
      form<imports::units>(kPath, "loads a list of units, with their parts and places",
                           R"(import units from "examples/sheets/spares.csv" columns id = "Serial")"),
      form<imports::readings>(" | meters <meters:fields> | resets", "loads readings of the meters of units",
                              R"(import readings from "examples/sheets/hours.csv")"),
      form<imports::moves>(kPath, "loads a log of which unit was at which place when",
                           R"(import moves from "examples/sheets/moves.csv")"),
      form<imports::removals>(kPath, "ends the installations that hold at the dates of a log",
                              R"(import removals from "examples/sheets/removals.csv")"),
      form<imports::jobs>(
          "", "loads a log of the tasks that were done",
          R"(add task WASH on part CF34 with days = 365; import jobs from "examples/sheets/jobs.csv")"),
      form<imports::statuses>("", "loads a log of the statuses of units",
                              R"(import statuses from "examples/sheets/statuses.csv")"),
      form<imports::heights>("", "gives the components of boards their heights, by part or package",
                             R"(import heights from "examples/sheets/heights.csv")"),
  };
}

}  // namespace stepstore
