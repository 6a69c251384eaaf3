#include "tests/support/cases.hpp"

#include <fmt/format.h>

#include <catch2/catch.hpp>
#include <cmath>
#include <optional>

#include "query/statements/left_out.hpp"
#include "store/base/files.hpp"
#include "store/base/text.hpp"
#include "store/base/time.hpp"
#include "tests/support/files.hpp"

namespace stepstore::test {
namespace {

std::string cell_text(const Value& value) {
  if (std::holds_alternative<Null>(value)) return "-";
  if (const auto* number = std::get_if<double>(&value))
    return format_number(std::round(*number * 1000) / 1000);
  if (const auto* instant = std::get_if<Instant>(&value))
    return describe(instant->time_since_epoch().count());
  if (const auto* list = std::get_if<List>(&value)) {
    std::vector<std::string> items;
    for (const Value& item : *list) items.push_back(cell_text(item));
    return join(items, ",");
  }
  return to_string(value);
}

struct CaseStep {
  std::size_t line = 0;
  std::string command;
  std::vector<std::string> rows, errors, notices;
};

std::vector<CaseStep> read_steps(std::string_view text) {
  std::vector<CaseStep> steps;
  std::size_t number = 0;
  for (const std::string_view line : split(text, '\n')) {
    ++number;
    if (line.empty() || line.starts_with("# ")) continue;
    if (line.starts_with("> ") || line.starts_with("use ") || line.starts_with("store ")) {
      steps.push_back({number, std::string(line)});
    } else if (line.starts_with("! ") || line.starts_with("~ ")) {
      (line.front() == '!' ? steps.back().errors : steps.back().notices).emplace_back(line.substr(2));
    } else {
      steps.back().rows.emplace_back(line);
    }
  }
  return steps;
}

// False if the step needs what the core leaves out.
bool check_step(Store& store, const CaseStep& step, const std::string& notices) {
  const std::string statements = step.command.substr(2);
  std::vector<std::string> rows;
  std::optional<std::string> failure;
  try {
    rows = ask(store, statements);
  } catch (const Error& error) {
    failure = error.render("");
    if (kIsCore && failure->find("left out of this build") != std::string::npos) return false;
    CHECK(error.code() != ErrorCode::internal);
  }
  if (step.errors.empty())
    CHECK(failure.value_or("") == "");  // NOLINT(readability-container-size-empty): shows it
  for (const std::string& words : step.errors)
    CHECK_THAT(failure.value_or("(no error)"), Catch::Contains(words));
  for (const std::string& words : step.notices)
    CHECK_THAT(notices.empty() ? "(none)" : notices, Catch::Contains(words));
  if (!failure && !step.rows.empty())
    CHECK((rows.empty() ? "(none)" : join(rows, "\n")) == join(step.rows, "\n"));
  return true;
}

}  // namespace

std::vector<std::string> lines_of(Result result) {
  std::vector<std::string> lines;
  while (result.next()) {
    std::vector<std::string> cells;
    for (const Value& value : result.row()) cells.push_back(cell_text(value));
    lines.push_back(join(cells, " | "));
  }
  return lines;
}

std::vector<std::string> ask(Store& store, std::string_view text, const Parameters& parameters) {
  return lines_of(store.execute(text, parameters));
}

void run_case(const std::string& path) {
  const Scratch scratch;
  std::string notices;
  const Options options{.author = "tester",
                        .on_notice = [&](std::string_view text) { notices += fmt::format("{}\n", text); }};
  Store store(scratch.path("main.db"), options);
  const std::string text =
      replace_all(replace_all(contents(path), "$TMP", scratch.directory()), "$ROOT", project_file("."));
  for (const CaseStep& step : read_steps(text)) {
    INFO(file_name(path) << ':' << step.line << ": " << step.command);
    notices.clear();
    if (step.command.starts_with("use ")) {
      store.execute(contents(project_file(step.command.substr(4))));
    } else if (step.command.starts_with("store ")) {
      store = Store(scratch.path(step.command.substr(6) + ".db"), options);
    } else if (!check_step(store, step, notices)) {
      return fmt::print(stderr, "SKIPPED: {} from line {} on needs exchange/\n", file_name(path), step.line);
    }
  }
}

}  // namespace stepstore::test
