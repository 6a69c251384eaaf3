#include "exchange/tables/statement_text.hpp"

#include <fmt/format.h>

#include <utility>
#include <vector>

#include "store/base/text.hpp"

namespace stepstore::imports {
namespace {

std::string clause(std::string_view keyword, const std::vector<sheet::Binding>& bindings) {
  std::vector<std::string> items;
  items.reserve(bindings.size());
  for (const sheet::Binding& binding : bindings) {
    std::string value = binding.unread ? "null" : quote(binding.text);
    for (const std::string& header : binding.joined) value.append(", ").append(quote(header));
    items.push_back(fmt::format(fmt::runtime(binding.joined.empty() ? "{} = {}" : "{} = ({})"),
                                quote_name(binding.field), value));
  }
  return items.empty() ? "" : fmt::format(" {} {}", keyword, join(items, ", "));
}

}  // namespace

std::string statement_text(std::string_view subject, const sheet::Request& request, const Options& options) {
  std::string text =
      fmt::format("import {} from {}{}{}{}", subject, quote(request.path), clause("columns", request.columns),
                  clause("with", request.constants), clause("meters", options.meters));
  using Valued = std::pair<std::string_view, std::string_view>;
  for (const auto& [name, value] :
       {Valued{"encoding", request.encoding}, Valued{"sheet", request.sheet}, Valued{"dates", request.dates},
        Valued{"zone", request.zone}, Valued{"decimal", request.decimal}, Valued{"comment", request.comment},
        Valued{"path", options.path}}) {
    if (!value.empty()) text += fmt::format(" {} {}", name, quote(value));
  }
  using Flag = std::pair<std::string_view, bool>;
  for (const auto& [name, given] :
       {Flag{" replacing", options.replacing}, Flag{" local ids", options.local_ids},
        Flag{" resets", options.resets}, Flag{" keep columns", request.keep_columns},
        Flag{" keep conflicts", options.keep_conflicts}, Flag{" skip errors", options.skip_errors},
        Flag{" dry run", options.dry_run}}) {
    if (given) text += name;
  }
  return text;
}

}  // namespace stepstore::imports
