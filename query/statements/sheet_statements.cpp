#include "exchange/tables/heights.hpp"
#include "exchange/tables/import.hpp"
#include "query/arguments/call.hpp"
#include "query/statements/forms.hpp"

namespace stepstore {
namespace {

constexpr std::string_view kClauses =
    "{columns <headers:fields> | with <fields> | dry run | skip errors | keep conflicts | encoding "
    "<encoding:text> | "
    "sheet <sheet:text> | dates <dates:text> | zone <zone:text> | decimal <decimal:text>}";

// A value is read as a cell would be, so each literal goes as its text.
std::vector<sheet::Binding> bindings(const Assignments& assignments) {
  std::vector<sheet::Binding> found;
  for (const syntax::Assignment& assignment : assignments.all()) {
    const Text text = assignments.text(assignment.field.text);
    found.push_back({assignment.field.text, text.value_or(""),
                     Span{assignment.field.span.begin, assignment.term.span.end}});
  }
  return found;
}

template <imports::Subject (*subject)()>
void import_sheet(Call& call) {
  const auto option = [&](std::string_view label) { return call.optional_text(label).value_or(""); };
  const sheet::Request request{.path = call.text("file"),
                               .columns = bindings(call.fields("headers")),
                               .constants = bindings(call.fields()),
                               .encoding = option("encoding"),
                               .sheet = option("sheet"),
                               .dates = option("dates"),
                               .zone = option("zone"),
                               .decimal = option("decimal")};
  const imports::Options options{call.has("dry"), call.has("skip"), call.has("keep")};
  for (std::string& line : imports::import_sheet(call.writer(), subject(), request, options))
    call.report(std::move(line));
}

template <imports::Subject (*subject)()>
StatementForm form(std::string_view help, std::string_view example) {
  static const std::string pattern = fmt::format("import {} from <file> {}", subject().name, kClauses);
  StatementForm made{pattern, Effect::writes, import_sheet<subject>, help, example};
  for (const sheet::Field& field : subject().fields) made.fields.push_back(field.name);
  return made;
}

}  // namespace

std::vector<StatementForm> sheet_statements() {
  return {
      form<imports::installations>(
          "loads a log of what was in which slot when, from CSV or .xlsx",
          R"(import installations from "examples/sheets/pump-log.csv" with host_part = "RIG")"),
      form<imports::locations>("loads locations, with their parents, positions and addresses",
                               R"(import locations from "examples/sheets/sites.csv")"),
      form<imports::parts>("loads a list of parts",
                           R"(import parts from "examples/sheets/parts.csv" dry run)"),
      form<imports::units>("loads a list of units, with their parts and places",
                           R"(import units from "examples/sheets/spares.csv" columns id = "Serial")"),
      form<imports::heights>("gives the components of boards their heights, by part or package",
                             R"(import heights from "examples/sheets/heights.csv")"),
      form<imports::readings>("loads readings of the meters of units",
                              R"(import readings from "examples/sheets/hours.csv")"),
  };
}

}  // namespace stepstore
