#include "query/syntax/grammar.hpp"

#include <utf8proc.h>

#include <algorithm>
#include <array>

#include "store/base/calendar.hpp"
#include "store/base/quantity.hpp"
#include "store/base/text.hpp"

namespace pegtl = tao::pegtl;

namespace stepstore::syntax {
namespace {

constexpr std::array<std::string_view, 19> kJoiningWords{
    "in",        "on",  "of",   "within", "where",  "select", "order", "limit",    "union",  "except",
    "intersect", "now", "ever", "at",     "during", "with",   "all",   "entities", "because"};

constexpr std::array<std::string_view, 3> kWordsAfterSets{"group", "as", "to"};

constexpr std::string_view kNoBreakSpace = "\u00A0";  // text pasted from a page has them

struct Input : pegtl::memory_input<pegtl::tracking_mode::lazy, pegtl::eol::lf, const char*> {
  Input(std::string_view text, Lexicon words) : memory_input(text.data(), text.size(), ""), lexicon(words) {}
  Lexicon lexicon;
};

struct Trace {
  std::string_view text;
  Expectations& expected;
  std::vector<Node> nodes = {};
  int quiet = 0;  // how many Quiet rules are being tried

  [[nodiscard]] std::size_t position(const Input& in) const {
    return static_cast<std::size_t>(in.current() - text.data());
  }

  template <typename Rule>
  bool match_token(Input& in) {
    const std::size_t begin = skip_blanks(text, position(in));
    if (quiet == 0) expected.note(begin, Rule::expected);
    Input rest(text.substr(begin), in.lexicon);
    if (!pegtl::parse<Rule>(rest)) return false;
    in.bump(static_cast<std::size_t>(rest.current() - in.current()));
    return true;
  }

  // Makes the nodes from `first` on the children of a new one.
  void close(Tag tag, std::size_t begin, std::size_t end, std::size_t first) {
    const auto children = nodes.begin() + static_cast<std::ptrdiff_t>(first);
    Node node{tag,
              {skip_blanks(text, begin), end},
              {std::move_iterator(children), std::move_iterator(nodes.end())}};
    nodes.resize(first);
    nodes.push_back(std::move(node));
  }
};

// Builds the tree, and drops what a rule that fails has added to it.
template <typename Rule>
struct Tracing : pegtl::normal<Rule> {
  template <pegtl::apply_mode A, pegtl::rewind_mode M, template <typename...> class Action,
            template <typename...> class Control>
  static bool match(Input& in, Trace& trace) {
    if constexpr (requires { Rule::expected; }) {
      return trace.match_token<Rule>(in);
    } else {
      const std::size_t first = trace.nodes.size();
      [[maybe_unused]] const std::size_t begin = trace.position(in);
      constexpr int kQuiet = requires { Rule::quiet; } ? 1 : 0;
      trace.quiet += kQuiet;
      const bool matched = Rule::template match<A, M, Action, Control>(in, trace);
      trace.quiet -= kQuiet;
      if (!matched) {
        trace.nodes.resize(first);
        return false;
      }
      if constexpr (requires { Rule::folds; }) {
        if (trace.nodes.size() == first + 1) return true;
      }
      if constexpr (requires { Rule::tag; }) trace.close(Rule::tag, begin, trace.position(in), first);
      return true;
    }
  }
};

template <typename Rule>
std::optional<Node> parse_rule(std::string_view text, std::size_t position, Expectations& expected,
                               Lexicon lexicon) {
  Input in(text.substr(position), lexicon);
  Trace trace{text, expected};
  if (!pegtl::parse<Rule, pegtl::nothing, Tracing>(in, trace)) return std::nullopt;
  Node node = std::move(trace.nodes.front());
  node.span = {skip_blanks(text, position), trace.position(in)};
  return node;
}

// In the order of Fragment.
constexpr std::array kFragments{parse_rule<grammar::Word>,     parse_rule<grammar::Name>,
                                parse_rule<grammar::Text>,     parse_rule<grammar::Instant>,
                                parse_rule<grammar::Bracket>,  parse_rule<grammar::Set>,
                                parse_rule<grammar::Question>, parse_rule<grammar::Assignments>};

}  // namespace

namespace grammar {

std::size_t name_length(std::string_view text) {
  std::size_t length = 0;
  while (length < text.size() && !text.substr(length).starts_with("--")) {
    utf8proc_int32_t character = 0;
    const utf8proc_ssize_t bytes =
        utf8proc_iterate(reinterpret_cast<const utf8proc_uint8_t*>(text.data() + length),
                         static_cast<utf8proc_ssize_t>(text.size() - length), &character);
    if (bytes <= 0 || !is_name_character(static_cast<char32_t>(character))) break;
    length += static_cast<std::size_t>(bytes);
  }
  return length;
}

std::size_t keyword_length(std::string_view text, std::string_view keyword) {
  const bool spelled = equal_ignoring_ascii_case(text.substr(0, keyword.size()), keyword);
  return spelled && name_length(text.substr(keyword.size())) == 0 ? keyword.size() : 0;
}

std::size_t unit_length(std::string_view text) {
  const std::size_t length = name_length(text);
  return find_measure_unit(text.substr(0, length)) != nullptr ? length : 0;
}

std::size_t time_unit_length(std::string_view text) {
  const std::size_t length = name_length(text);
  return find_time_unit(text.substr(0, length)) != nullptr ? length : 0;
}

std::size_t kind_length(std::string_view text, Lexicon lexicon) {
  const std::string word = ascii_lower(text.substr(0, name_length(text)));
  return lexicon(word) == WordClass::kind || lexicon(word) == WordClass::named_kind ? word.size() : 0;
}

std::size_t singular_kind_length(std::string_view text, Lexicon lexicon) {
  const std::string word = ascii_lower(text.substr(0, name_length(text)));
  if (lexicon(word) != WordClass::new_named_kind)
    return lexicon(word) == WordClass::named_kind ? word.size() : 0;
  const std::string_view rest = text.substr(skip_blanks(text, word.size()));
  const std::string next = ascii_lower(rest.substr(0, name_length(rest)));
  const bool joins =
      std::ranges::count(kJoiningWords, next) > 0 || std::ranges::count(kWordsAfterSets, next) > 0;
  return joins ? 0 : word.size();
}

std::size_t free_word_length(std::string_view text, Lexicon lexicon) {
  const std::string word = ascii_lower(text.substr(0, name_length(text)));
  return lexicon(word) == WordClass::named_kind || std::ranges::count(kJoiningWords, word) > 0 ? 0
                                                                                               : word.size();
}

}  // namespace grammar

void Expectations::note(std::size_t position, std::string_view what) {
  if (position < position_) return;
  if (position > position_) words_.clear();
  position_ = position;
  if (!what.empty()) words_.push_back(what);
}

std::size_t skip_blanks(std::string_view text, std::size_t position) {
  while (true) {
    position = std::min(text.find_first_not_of(" \t\r\n\f\v", position), text.size());
    const std::string_view rest = text.substr(position);
    if (rest.starts_with(kNoBreakSpace)) {
      position += kNoBreakSpace.size();
    } else if (rest.starts_with("--")) {
      position = std::min(text.find('\n', position), text.size());
    } else {
      return position;
    }
  }
}

std::optional<Node> parse_fragment(Fragment fragment, std::string_view text, std::size_t position,
                                   Expectations& expected, Lexicon lexicon) {
  return kFragments.at(static_cast<std::size_t>(fragment))(text, position, expected, lexicon);
}

}  // namespace stepstore::syntax
