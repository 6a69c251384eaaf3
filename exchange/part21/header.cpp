#include "exchange/part21/header.hpp"

#include <array>
#include <span>

#include "exchange/part21/scanner.hpp"
#include "exchange/part21/strings.hpp"
#include "store/base/text.hpp"

namespace stepstore::part21 {
namespace {

// The parameters after the name.
constexpr std::array kOriginFields{&Origin::time_stamp, &Origin::authors, &Origin::organizations,
                                   &Origin::preprocessor, &Origin::system};

}  // namespace

Origin origin_in(const Statement& file_name) {
  Origin origin;
  std::size_t position = 0;
  for (const Token& parameter : Siblings(file_name.tokens[0].inside())) {
    if (position++ == 0 || position > kOriginFields.size() + 1) continue;
    for (const Token& token : std::span(&parameter, parameter.descendants + 1U)) {
      if (token.kind == Token::Kind::string) (origin.*kOriginFields[position - 2]).emplace_back(token.text());
    }
  }
  return origin;
}

void decode(Origin& origin, FileText& text) {
  for (const auto field : kOriginFields) {
    for (std::string& each : origin.*field) each = printable(trim(text.decode(each, {1})));
    std::erase(origin.*field, "");
  }
}

std::vector<std::string> schemas_in(const Statement& statement) {
  std::vector<std::string> schemas;
  for (const Token& token : statement.tokens) {
    if (token.kind == Token::Kind::string)
      schemas.push_back(printable(trim(without_line_breaks(token.text()))));
  }
  if (is_word(statement, "DATA") && !schemas.empty()) schemas.erase(schemas.begin());
  return schemas;
}

}  // namespace stepstore::part21
