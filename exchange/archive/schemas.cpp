#include "exchange/archive/schemas.hpp"

#include <fmt/format.h>

#include "exchange/archive/layout.hpp"
#include "exchange/express/validate.hpp"
#include "exchange/part21/findings.hpp"
#include "exchange/step/stated_exceptions.hpp"
#include "store/base/fail.hpp"
#include "store/base/text.hpp"

namespace stepstore::archive {
namespace {

// Relative to the bag, like `directory`.
std::vector<std::string> files_below(const std::string& bag, std::string_view directory) {
  std::vector<std::string> names;
  for (const auto& [name, size] : take_inventory(bag)) {
    if (name.starts_with(directory) && size) names.push_back(name);
  }
  return names;
}

std::vector<std::string> files_under(const std::string& bag, const express::Schema& schema,
                                     Monitor& monitor) {
  std::vector<std::string> names = files_below(bag, kSourceDirectory);
  names.emplace(names.begin(), kExchangeFile);
  std::erase_if(names, [&](const std::string& name) {
    return !express::is_under(path_in(bag, name), schema, monitor);
  });
  return names;
}

void validate_exchange_file(const std::string& bag, const express::Schema& schema, Verdict& verdict,
                            Monitor& monitor) {
  const express::Validation validation =
      express::validate_file(path_in(bag, kExchangeFile), schema, monitor, {part21::is_stated_exception});
  for (const auto& [rule, place, message] : validation.findings)
    verdict.findings.push_back({"schema", concat({rule, ": ", part21::describe({place, message})})});
  if (!validation.findings.empty()) return;
  verdict.notices.push_back(
      fmt::format("{} is valid under {}{}", quote(kExchangeFile), ascii_upper(schema.name),
                  validation.excused == 0 ? ""
                                          : fmt::format(", but for {} from known faults of that schema",
                                                        counted(validation.excused, "finding"))));
}

std::string judge_source(const std::string& bag, const std::string& name, const express::Schema& schema,
                         Monitor& monitor) {
  const bool is_valid = express::validate_file(path_in(bag, name), schema, monitor).findings.empty();
  return fmt::format("{} {} {}{}", quote(name),
                     is_valid ? "is valid under" : "was imported with faults under", ascii_upper(schema.name),
                     is_valid ? "" : "; validate lists them");
}

void validate_against(const std::string& bag, const std::string& schema_file, Verdict& verdict,
                      Monitor& monitor) {
  const auto schema = express::read_schema_file(path_in(bag, schema_file));
  const std::vector<std::string> names = files_under(bag, *schema, monitor);
  if (names.empty()) verdict.findings.push_back({"schema", quote(schema_file) + " is the schema of no file"});
  for (const std::string& name : names) {
    if (name == kExchangeFile) {
      validate_exchange_file(bag, *schema, verdict, monitor);
    } else {
      verdict.notices.push_back(judge_source(bag, name, *schema, monitor));
    }
  }
}

}  // namespace

void keep_schemas(const WorkDirectory& bag, const std::vector<std::string>& paths, Monitor& monitor) {
  for (std::size_t number = 0; const std::string& path : paths) {
    const std::string bytes = read_file(path, express::kMaxSchemaBytes);
    const auto schema = express::read_schema(bytes, path);
    if (files_under(bag.root(), *schema, monitor).empty()) {
      throw Error(ErrorCode::invalid,
                  fmt::format("{} is {}, and no file of this archive names that schema", quote(path),
                              ascii_upper(schema->name)),
                  "the header of an export names its schemas, and `sources select schema` those of the "
                  "imported files");
    }
    bag.write(numbered_path(kSchemaDirectory, ++number, file_name(path)), bytes);
  }
}

void validate_against_kept_schemas(const std::string& bag, Verdict& verdict, Monitor& monitor) {
  for (const std::string& name : files_below(bag, kSchemaDirectory)) {
    try {
      validate_against(bag, name, verdict, monitor);
    } catch (const Error& error) {
      if (error.code() != ErrorCode::format && error.code() != ErrorCode::limit) throw;
      verdict.findings.push_back({"schema", error.what()});
    }
  }
}

}  // namespace stepstore::archive
