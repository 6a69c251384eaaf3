#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "query/syntax/node.hpp"

// The notation in which a statement's form is declared:
//
//   word            a keyword
//   <label:type>    a placeholder; <type> alone is its own label. The types are name, text, file, time, set,
//                   question, fields, statement (all the rest), and every kind: <unit> is a unit's name, or a
//                   set of one in brackets
//   [a b]           optional
//   (a | b c)       one of these
//   {a | b c}       any of these, each at most once, in any order
namespace stepstore::syntax {

struct PatternElement;
using Pattern = std::vector<PatternElement>;

struct PatternElement {
  enum class Form { keyword, placeholder, optional, choice, options };
  Form form = Form::keyword;
  std::string_view label = {};
  std::string_view type = {};
  std::vector<Pattern> branches = {};
};

// The result refers to `notation`.
Pattern read_pattern(std::string_view notation);

struct Capture {
  const PatternElement* element;
  Node node;
};

// Null unless `pattern` matches all of `text` from `position` on.
std::optional<std::vector<Capture>> match_pattern(const Pattern& pattern, std::string_view text,
                                                  std::size_t position, Expectations& expected,
                                                  Lexicon lexicon);

struct Attempt {
  const PatternElement* element;
  std::size_t position;
};

// Each keyword and placeholder that matching tries, and where, in order.
std::vector<Attempt> trace_pattern(const Pattern& pattern, std::string_view text, std::size_t position,
                                   Lexicon lexicon);

}  // namespace stepstore::syntax
