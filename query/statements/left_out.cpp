#include "query/statements/left_out.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "store/base/text.hpp"

namespace stepstore {
namespace {

constexpr std::array<std::string_view, 5> kExchangeVerbs{"import", "validate", "archive", "verify",
                                                         "restore"};

}  // namespace

bool needs_exchange(std::string_view verb, std::string_view rest) {
  // An export that names no subject before its file writes a STEP file.
  if (verb == "export") return trim(rest).find_first_of("\"'?") == 0;
  return std::ranges::count(kExchangeVerbs, verb) > 0;
}

void refuse_if_left_out(std::string_view verb, std::string_view text, Span span) {
  const Span place{span.begin, span.begin + verb.size()};
  if (!kIsCore || !needs_exchange(verb, text.substr(place.end, span.end - place.end))) return;
  throw Error(ErrorCode::invalid,
              fmt::format("{} was left out of this build of stepstore, which is the core alone",
                          verb == "export" ? "the export of STEP files" : verb),
              "do it with the full build, and bring the changes here with merge", place);
}

}  // namespace stepstore
