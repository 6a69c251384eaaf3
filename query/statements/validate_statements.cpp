#include <algorithm>

#include "exchange/express/validate.hpp"
#include "exchange/part21/findings.hpp"
#include "exchange/step/stated_exceptions.hpp"
#include "query/arguments/call.hpp"
#include "query/sql/answer.hpp"
#include "query/statements/forms.hpp"
#include "store/base/text.hpp"

namespace stepstore {
namespace {

Answer validate_against_schema(Call& call) {
  const std::string path = call.text("data");
  const auto schema =
      blame(call.span("schema"), [&] { return express::read_schema_file(call.text("schema")); });
  const express::Validation validation =
      blame(call.span("data"), [&] { return express::validate_file(path, *schema, call.monitor()); });
  const std::string name = ascii_upper(schema->name);
  const std::vector<std::string>& named = validation.named_in_header;
  if (std::ranges::find(named, name) == named.end()) {
    call.report(fmt::format("the file's header names {}, and this schema is {}",
                            named.empty() ? "no schema" : join(named, " and "), name));
  }
  if (validation.passed_over > 0) {
    call.report(fmt::format("not checked: {} in data sections of other schemas",
                            counted(validation.passed_over, "instance")));
  }
  if (validation.findings.empty()) {
    call.confirm(fmt::format("{} is valid under {}: {} checked", quote(path), name,
                             counted(validation.instances, "instance")));
  }
  const auto known = std::ranges::count_if(validation.findings, [](const express::Violation& each) {
    return part21::is_stated_exception(each.rule, each.message);
  });
  if (known > 0) {
    call.report(
        fmt::format("{} from known faults of the published schema, which the manual explains",
                    known == 1 ? "1 of the findings comes" : fmt::format("{} of the findings come", known)));
  }
  std::vector<Row> rows;
  rows.reserve(validation.findings.size());
  for (const auto& [rule, place, message] : validation.findings) {
    rows.push_back({rule, place.instance ? Value(fmt::format("#{}", *place.instance)) : Value(),
                    part21::describe({{place.line}, message})});
  }
  return answer_of(Shape::findings, {{"rule", Type::text}, {"instance", Type::text}, {"message", Type::text}},
                   std::move(rows));
}

}  // namespace

std::vector<StatementForm> validate_statements() {
  return {{"validate <data:file> against <schema:file>", Effect::exports, validate_against_schema,
           "lists all in a STEP file that breaks an EXPRESS schema; needs no store",
           R"(validate "trolley.stp" against "trolley.exp")"}};
}

}  // namespace stepstore
