#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "stepstore/error.hpp"

// The grammar's results, for those who need not know PEGTL.
namespace stepstore::syntax {

enum class Tag {
  word,
  bare,
  quoted,
  backticked,
  number,
  unit,
  time_text,
  parameter,
  constant,
  symbol,
  quantity,
  time,
  move,
  field,
  any,
  all,
  negated,
  exists,
  test,
  chain,
  negative,
  duration,
  function,
  bracket,
  shifted,
  named,
  entities,
  category,
  path,
  point,
  relation,
  filtered,
  set,
  aggregate,
  column,
  select,
  group_by,
  having,
  order_by,
  limit,
  question,
  item,
  list,
  call,
  assignment,
  assignments,
  statement,
};

struct Node {
  Tag tag = Tag::word;
  Span span;
  std::vector<Node> children;
};

// What the parser tried at the farthest place that it reached.
class Expectations {
 public:
  void note(std::size_t position, std::string_view what);
  [[nodiscard]] std::size_t position() const { return position_; }
  [[nodiscard]] const std::vector<std::string_view>& words() const { return words_; }

 private:
  std::size_t position_ = 0;
  std::vector<std::string_view> words_;
};

// The grammar does not know the kinds. It asks a Lexicon about a word, which it gives in lower case. A named
// kind is a singular that a name must follow. A new one is a singular that a name may follow: release 1 took
// it for a category, and it may still be one.
enum class WordClass { other, kind, named_kind, new_named_kind };
using Lexicon = WordClass (*)(std::string_view word);
// For the fragments that hold no set.
inline WordClass no_kinds(std::string_view /*word*/) { return WordClass::other; }

// The rules that can be parsed alone.
enum class Fragment { word, name, text, time, bracket, set, question, assignments };

// Matches `fragment` at `position`, after any blanks. The match need not reach the end of `text`.
std::optional<Node> parse_fragment(Fragment fragment, std::string_view text, std::size_t position,
                                   Expectations& expected, Lexicon lexicon = no_kinds);
// The first position, from `position` on, that is neither blank nor comment.
std::size_t skip_blanks(std::string_view text, std::size_t position);

}  // namespace stepstore::syntax
