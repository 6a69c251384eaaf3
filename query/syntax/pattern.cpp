#include "query/syntax/pattern.hpp"

#include <algorithm>
#include <array>
#include <functional>
#include <span>

#include "store/base/text.hpp"

namespace stepstore::syntax {
namespace {

using Form = PatternElement::Form;

constexpr std::array<std::pair<std::string_view, Fragment>, 7> kPlaceholderTypes{{
    {"name", Fragment::name},
    {"text", Fragment::text},
    {"file", Fragment::text},
    {"time", Fragment::time},
    {"set", Fragment::set},
    {"question", Fragment::question},
    {"fields", Fragment::assignments},
}};

// Reads up to the bracket that closes a group, or to the end.
std::vector<Pattern> read_branches(std::string_view& rest) {
  constexpr std::string_view kOpening = "[({";
  constexpr std::array kGroups{Form::optional, Form::choice, Form::options};
  std::vector<Pattern> branches(1);
  while (!(rest = trim(rest)).empty()) {
    const char c = rest.front();
    const std::size_t length =
        std::max<std::size_t>(std::min(rest.find_first_of(" \n[](){}|"), rest.size()), 1);
    const std::string_view token = rest.substr(0, length);
    rest.remove_prefix(length);
    if (c == ']' || c == ')' || c == '}') break;
    if (c == '|') {
      branches.emplace_back();
    } else if (const std::size_t group = kOpening.find(c); group != std::string_view::npos) {
      branches.back().push_back({.form = kGroups.at(group), .branches = read_branches(rest)});
    } else if (c == '<') {
      const std::vector<std::string_view> names = split(token.substr(1, length - 2), ':');
      branches.back().push_back({Form::placeholder, names.front(), names.back()});
    } else {
      branches.back().push_back({Form::keyword, token});
    }
  }
  return branches;
}

// Backtracks: each method succeeds only if `then` does, at the position after its own match.
class Matcher {
 public:
  using Then = std::function<bool(std::size_t)>;

  Matcher(std::string_view text, Expectations& expected, Lexicon lexicon)
      : text_(text), expected_(expected), lexicon_(lexicon) {}

  bool sequence(std::span<const PatternElement> elements, std::size_t at, const Then& then) {
    if (elements.empty()) return then(at);
    return element(elements.front(), at,
                   [&](std::size_t next) { return sequence(elements.subspan(1), next, then); });
  }

  std::vector<Capture> captures;
  std::vector<Attempt> attempts;

 private:
  bool element(const PatternElement& element, std::size_t at, const Then& then) {
    const auto branch_matches = [&](const Pattern& branch) { return sequence(branch, at, then); };
    if (element.branches.empty()) attempts.push_back({&element, at});
    switch (element.form) {
      case Form::keyword:
        return capture(element, keyword(element.label, at, expected_), then);
      case Form::placeholder:
        return placeholder(element, at, then);
      case Form::optional:
        return std::ranges::any_of(element.branches, branch_matches) || then(at);
      case Form::choice:
        return std::ranges::any_of(element.branches, branch_matches);
      case Form::options:
        return options(element.branches, 0, at, then);
    }
    return false;
  }

  bool options(const std::vector<Pattern>& branches, unsigned used, std::size_t at, const Then& then) {
    for (unsigned i = 0; i < branches.size(); ++i) {
      const unsigned bit = 1U << i;
      const auto others = [&](std::size_t next) { return options(branches, used | bit, next, then); };
      if ((used & bit) == 0 && sequence(branches[i], at, others)) return true;
    }
    return then(at);
  }

  bool placeholder(const PatternElement& element, std::size_t at, const Then& then) {
    for (const auto& [type, fragment] : kPlaceholderTypes) {
      if (type == element.type)
        return capture(element, parse_fragment(fragment, text_, at, expected_, lexicon_), then);
    }
    if (element.type == "statement") {
      const Span rest{skip_blanks(text_, at), text_.size()};
      expected_.note(rest.begin, "a question");
      return rest.begin < rest.end && capture(element, Node{Tag::statement, rest, {}}, then);
    }
    // A thing: its name stands alone, but the kind may be said all the same.
    Expectations unreported;
    const std::optional<Node> kind = keyword(element.type, at, unreported);
    return capture(element, parse_fragment(Fragment::name, text_, at, expected_), then) ||
           capture(element, parse_fragment(Fragment::bracket, text_, at, expected_, lexicon_), then) ||
           (kind && capture(element, parse_fragment(Fragment::name, text_, kind->span.end, expected_), then));
  }

  std::optional<Node> keyword(std::string_view spelling, std::size_t at, Expectations& expected) const {
    expected.note(skip_blanks(text_, at), spelling);
    Expectations unreported;
    std::optional<Node> word = parse_fragment(Fragment::word, text_, at, unreported);
    const bool spelled =
        word && equal_ignoring_ascii_case(text_.substr(word->span.begin, word->span.end - word->span.begin),
                                          spelling);
    return spelled ? word : std::nullopt;
  }

  bool capture(const PatternElement& element, std::optional<Node> node, const Then& then) {
    if (!node) return false;
    const std::size_t end = node->span.end;
    captures.push_back({&element, std::move(*node)});
    if (then(end)) return true;
    captures.pop_back();
    return false;
  }

  std::string_view text_;
  Expectations& expected_;
  Lexicon lexicon_;
};

}  // namespace

Pattern read_pattern(std::string_view notation) { return read_branches(notation).front(); }

std::optional<std::vector<Capture>> match_pattern(const Pattern& pattern, std::string_view text,
                                                  std::size_t position, Expectations& expected,
                                                  Lexicon lexicon) {
  Matcher matcher(text, expected, lexicon);
  const auto at_end = [&](std::size_t at) {
    at = skip_blanks(text, at);
    expected.note(at, "the end");
    return at == text.size();
  };
  if (!matcher.sequence(pattern, position, at_end)) return std::nullopt;
  return std::move(matcher.captures);
}

std::vector<Attempt> trace_pattern(const Pattern& pattern, std::string_view text, std::size_t position,
                                   Lexicon lexicon) {
  Expectations unreported;
  Matcher matcher(text, unreported, lexicon);
  matcher.sequence(pattern, position, [](std::size_t) { return false; });
  return std::move(matcher.attempts);
}

}  // namespace stepstore::syntax
