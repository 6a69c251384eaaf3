#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <string_view>
#include <tao/pegtl.hpp>
#include <vector>

#include "exchange/express/syntax/tree.hpp"

// What the grammar is made of: tokens, each with the blanks after it, and rules that build the tree. No rule
// backs up over a token that it has kept, so a mismatch is at the first token that cannot be right.
namespace stepstore::express::syntax::grammar {

using namespace tao::pegtl;

class Input : public memory_input<tracking_mode::lazy> {
 public:
  explicit Input(std::string_view text) : memory_input(text.data(), text.size(), "") {}

  // The name or keyword that comes next, or nothing.
  std::string_view word();
  // These pass a token, if it comes next.
  bool take(std::string_view keyword_or_symbol);
  bool take_name();
  // Passes the blanks and remarks after a token.
  void end_token();

  // Makes one node of those from `first_child` on. Its text runs from `start` to the end of the last token.
  void build(Kind kind, const char* start, std::size_t first_child);
  [[noreturn]] void refuse(std::string_view expected);
  void descend();
  void ascend() { --nesting_; }

  std::vector<Node> nodes;  // that have no parent yet

 private:
  std::string_view word_;
  const char* token_end_ = nullptr;
  std::size_t nesting_ = 0;
};

template <std::size_t Size>
struct Words {
  constexpr Words(const char (&words)[Size]) { std::copy_n(words, Size, letters.begin()); }
  [[nodiscard]] constexpr std::string_view view() const { return {letters.data(), Size - 1}; }
  std::array<char, Size> letters{};
};

// A keyword, in any case, or a symbol. It leaves no node.
template <Words Text>
struct Is : any {
  static constexpr std::string_view kExpected = Text.view();
  static bool match(Input& input) { return input.take(kExpected); }
};

struct Identifier : any {
  static bool match(Input& input) { return input.take_name(); }
};

template <typename... Characters>
struct Token : any {
  static bool match(Input& input) {
    if (!parse<seq<Characters...>, nothing, normal, apply_mode::nothing, rewind_mode::required>(input))
      return false;
    input.end_token();
    return true;
  }
};

// What a message calls a rule.
template <Words What, typename Rule>
struct Called : Rule {
  static constexpr std::string_view kExpected = What.view();
};

// Once the first rule has matched, the others must. Each of them has a kExpected, or cannot fail.
template <typename First, typename... Others>
struct Then : any {
  static bool match(Input& input) {
    if (!parse<First>(input)) return false;
    (need<Others>(input), ...);
    return true;
  }

 private:
  template <typename Rule>
  static void need(Input& input) {
    if (parse<Rule>(input)) return;
    if constexpr (requires { Rule::kExpected; }) input.refuse(Rule::kExpected);
  }
};

// As Then, and makes a node whose children are the nodes that the rules leave.
template <Kind Made, typename... Rules>
struct Build : any {
  static bool match(Input& input) {
    const char* const start = input.current();
    const std::size_t first_child = input.nodes.size();
    if (!Then<Rules...>::match(input)) return false;
    input.build(Made, start, first_child);
    return true;
  }
};

// As Build, with the node before it as the first child: for operators and qualifiers.
template <Kind Made, typename... Rules>
struct Extend : any {
  static bool match(Input& input) {
    const std::size_t first_child = input.nodes.size() - 1;
    if (!Then<Rules...>::match(input)) return false;
    input.build(Made, input.nodes[first_child].text.data(), first_child);
    return true;
  }
};

// Every circle in the grammar passes through one of these.
template <typename Rule>
struct Nested : any {
  static bool match(Input& input) {
    input.descend();
    const bool matched = parse<Rule>(input);
    input.ascend();
    return matched;
  }
};

// One of these keywords or symbols, as a node.
template <Words... Texts>
struct Word : Build<Kind::word, sor<Is<Texts>...>> {};

}  // namespace stepstore::express::syntax::grammar
