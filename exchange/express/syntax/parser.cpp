#include <fmt/format.h>

#include <algorithm>
#include <iterator>
#include <unordered_set>
#include <utility>

#include "exchange/express/syntax/grammar.hpp"
#include "store/base/text.hpp"

namespace stepstore::express::syntax {
namespace {

constexpr std::size_t kMaxBytesShown = 40;

// Words that edition 2 added are missing, if a schema of edition 1 could have them as names.
constexpr std::string_view kReserved =
    "abstract aggregate alias and andor array as bag begin binary boolean by case constant derive div else "
    "end "
    "end_alias end_case end_constant end_entity end_function end_if end_local end_procedure end_repeat "
    "end_rule "
    "end_schema end_subtype_constraint end_type entity enumeration escape fixed for from function generic if "
    "in "
    "integer inverse like list local logical mod not number of oneof optional or otherwise procedure query "
    "real "
    "reference repeat return rule schema select set skip string subtype supertype then to type unique until "
    "use "
    "var where while xor";

bool is_reserved(std::string_view word) {
  static const std::vector<std::string_view> kList = split(kReserved, ' ');
  static const std::unordered_set<std::string_view> kWords(kList.begin(), kList.end());
  return kWords.contains(ascii_lower(word));
}

bool is_letter(char byte) { return (byte >= 'a' && byte <= 'z') || (byte >= 'A' && byte <= 'Z'); }
bool is_in_word(char byte) { return is_letter(byte) || (byte >= '0' && byte <= '9') || byte == '_'; }
// With the end-of-file mark of DOS.
bool is_blank(char byte) { return byte == ' ' || (byte >= '\t' && byte <= '\r') || byte == '\x1A'; }

// Remarks nest.
const char* end_of_remark(const char* start, const char* end) {
  std::size_t open = 0;
  for (const char* next = start; end - next >= 2; ++next) {
    if (next[0] == '(' && next[1] == '*') {
      ++open;
      ++next;
    } else if (next[0] == '*' && next[1] == ')') {
      if (--open == 0) return next + 2;
      ++next;
    }
  }
  throw Flaw{start, "the remark that begins here has no end"};
}

}  // namespace

namespace grammar {

std::string_view Input::word() {
  if (word_.data() != current()) {
    const bool starts = !empty() && is_letter(*current());
    word_ = {current(), starts ? std::find_if_not(current(), end(), is_in_word) : current()};
  }
  return word_;
}

bool Input::take(std::string_view keyword_or_symbol) {
  const char first = *keyword_or_symbol.data();
  if (empty() || (*current() | ' ') != (first | ' ')) return false;
  if (is_letter(first) ? !equal_ignoring_ascii_case(word(), keyword_or_symbol)
                       : !std::string_view(current(), end()).starts_with(keyword_or_symbol))
    return false;
  bump(keyword_or_symbol.size());
  end_token();
  return true;
}

bool Input::take_name() {
  if (word().empty() || is_reserved(word())) return false;
  bump(word().size());
  end_token();
  return true;
}

void Input::end_token() {
  token_end_ = current();
  const char* const last = end();
  for (const char* next = token_end_;;) {
    while (next != last && is_blank(*next)) ++next;
    if (last - next >= 2 && next[0] == '-' && next[1] == '-') {
      next = std::find_if(next, last, [](char byte) { return byte == '\n' || byte == '\r'; });
    } else if (last - next >= 2 && next[0] == '(' && next[1] == '*') {
      next = end_of_remark(next, last);
    } else {
      return bump(next - token_end_);
    }
  }
}

void Input::build(Kind kind, const char* start, std::size_t first_child) {
  Node node{.kind = kind, .text = {start, std::max(start, token_end_)}};
  const auto first = nodes.begin() + static_cast<std::ptrdiff_t>(first_child);
  node.children.assign(std::make_move_iterator(first), std::make_move_iterator(nodes.end()));
  nodes.erase(first, nodes.end());
  for (const Node& child : node.children)
    node.height = std::max(node.height, static_cast<std::uint16_t>(child.height + 1));
  if (node.height > kMaxHeight)
    throw Flaw{start, fmt::format("this is past the limit of {} levels of operators", kMaxHeight), true};
  nodes.push_back(std::move(node));
}

void Input::refuse(std::string_view expected) {
  const std::string wanted = is_letter(expected.front()) ? std::string(expected) : quote(expected);
  // What is missing at the end belongs after the last token, and so does a semicolon.
  const char* const where = empty() || expected == ";" ? token_end_ : current();
  if (empty()) throw Flaw{where, fmt::format("expected {}, but the file ends", wanted)};
  const std::string_view found = word().empty() ? std::string_view(current(), 1) : word();
  throw Flaw{where, fmt::format("expected {}, but found {}", wanted,
                                is_ascii(found) ? quote(printable(found.substr(0, kMaxBytesShown)))
                                                : "a character beyond ASCII")};
}

void Input::descend() {
  if (++nesting_ > kMaxNesting)
    throw Flaw{current(), fmt::format("this is past the limit of {} levels of nesting", kMaxNesting), true};
}

}  // namespace grammar

const Node* Node::find(Kind wanted) const {
  for (const Node& child : children) {
    if (child.kind == wanted) return &child;
  }
  return nullptr;
}

std::vector<const Node*> Node::all(Kind wanted) const {
  std::vector<const Node*> found;
  for (const Node& child : children) {
    if (child.kind == wanted) found.push_back(&child);
  }
  return found;
}

bool Node::has(std::string_view word) const {
  return std::any_of(children.begin(), children.end(), [&](const Node& child) {
    return child.kind == Kind::word && equal_ignoring_ascii_case(child.text, word);
  });
}

Node parse_schema(std::string_view text) {
  grammar::Input input(text);
  tao::pegtl::parse<grammar::File>(input);
  return std::move(input.nodes.front());
}

}  // namespace stepstore::express::syntax
