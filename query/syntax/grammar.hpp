#pragma once

#include <algorithm>
#include <tao/pegtl.hpp>

#include "query/syntax/node.hpp"

// The grammar of questions and of the values in statements. A token skips the blanks before it; a rule
// with a tag leaves a node in the parse tree. A token that is tried notes what it expected, which is where
// syntax errors and completion get their words.
//
// No word is reserved beyond those of release 1: `having`, `year` or `today` may still be a category or a
// title.
namespace stepstore::syntax::grammar {

using tao::pegtl::any, tao::pegtl::at, tao::pegtl::digit, tao::pegtl::list, tao::pegtl::not_at,
    tao::pegtl::not_one, tao::pegtl::one, tao::pegtl::opt, tao::pegtl::plus, tao::pegtl::rep, tao::pegtl::seq,
    tao::pegtl::sor, tao::pegtl::space, tao::pegtl::star, tao::pegtl::two;

template <std::size_t N>
struct Spelling {
  constexpr Spelling(const char (&literal)[N]) { std::copy_n(literal, N, letters); }
  [[nodiscard]] constexpr std::string_view view() const { return {letters, N - 1}; }
  char letters[N]{};
};

// A rule written as a function, which gives the length of its match at the start of the text, or 0.
// It may take the input's Lexicon too.
template <auto length>
struct Scanned {
  using rule_t = Scanned;
  using subs_t = tao::pegtl::empty_list;
  template <typename Input>
  static bool match(Input& in) {
    const std::string_view text(in.current(), in.size());
    std::size_t matched = 0;
    if constexpr (requires { length(text); }) {
      matched = length(text);
    } else {
      matched = length(text, in.lexicon);
    }
    in.bump(matched);
    return matched > 0;
  }
};

std::size_t name_length(std::string_view text);
std::size_t unit_length(std::string_view text);
std::size_t kind_length(std::string_view text, Lexicon lexicon);           // a kind, singular or plural
std::size_t singular_kind_length(std::string_view text, Lexicon lexicon);  // one that a name must follow
std::size_t free_word_length(std::string_view text,
                             Lexicon lexicon);  // neither that, nor a word that joins phrases
std::size_t time_unit_length(std::string_view text);
std::size_t keyword_length(std::string_view text, std::string_view keyword);

template <Spelling S>
std::size_t spelled_word_length(std::string_view text) {
  return keyword_length(text, S.view());
}
template <Spelling S>
std::size_t spelled_symbol_length(std::string_view text) {
  return text.starts_with(S.view()) ? S.view().size() : 0;
}

template <Spelling Expected, typename Rule>
struct Token : seq<Rule> {
  static constexpr std::string_view expected = Expected.view();
};
template <Tag T, typename... Rules>
struct Tagged : seq<Rules...> {
  static constexpr Tag tag = T;
};
// Leaves no node of its own around a single child.
template <Tag T, typename... Rules>
struct TaggedIfSeveral : Tagged<T, Rules...> {
  static constexpr bool folds = true;
};
// Notes no expectations: for what may stand nearly anywhere, and would crowd out the words that help.
template <typename... Rules>
struct Quiet : seq<Rules...> {
  static constexpr bool quiet = true;
};
template <typename... Rules>
struct Unless : not_at<Quiet<Rules...>> {};
template <Spelling S>
struct Key : Token<S, Scanned<spelled_word_length<S>>> {};
template <Spelling S>
struct Sign : Token<S, Scanned<spelled_symbol_length<S>>> {};
template <Spelling... S>
struct OneOf : Tagged<Tag::word, sor<Key<S>...>> {};
template <typename Rule>
struct Commas : list<Rule, Sign<",">> {};
template <typename... Rules>
struct Parens : seq<Sign<"(">, Rules..., Sign<")">> {};

// clang-format off

// Tokens
struct NameText   : Scanned<name_length> {};
template <char Q>
struct QuotedBy   : seq<one<Q>, star<sor<two<Q>, not_one<Q>>>, one<Q>> {};
struct Digits     : plus<digit> {};
struct NumberText : seq<opt<one<'-', '+'>>, sor<seq<Digits, opt<one<'.'>, Digits>>, seq<one<'.'>, Digits>>,
                        opt<one<'e', 'E'>, opt<one<'-', '+'>>, Digits>, sor<at<Scanned<unit_length>>, not_at<NameText>>> {};
// Loose on purpose, so that a wrong date is reported as one and not as a syntax error.
struct TimeText   : seq<Digits, star<one<'-', '+', ':', '.', '/', 'T', 't'>, Digits>,
                        opt<one<' '>, rep<2, digit>, one<':'>, Digits, star<one<'-', '+', ':', '.'>, Digits>>,
                        opt<one<'Z', 'z'>>, not_at<NameText>> {};

struct Word       : Tagged<Tag::word, Token<"a word", NameText>> {};
struct Bare       : Tagged<Tag::bare, Token<"a name", NameText>> {};
struct Quoted     : Tagged<Tag::quoted, Token<"text in quotes", sor<QuotedBy<'"'>, QuotedBy<'\''>>>> {};
struct Backticked : Tagged<Tag::backticked, Token<"", QuotedBy<'`'>>> {};
struct Parameter  : Tagged<Tag::parameter, Token<"", one<'?'>>> {};
struct Number     : Tagged<Tag::number, Token<"a number", NumberText>> {};
struct Unit       : Tagged<Tag::unit, Token<"", Scanned<unit_length>>, Unless<Sign<"(">>> {};
struct TimeUnit   : Tagged<Tag::word, Token<"", Scanned<time_unit_length>>> {};
struct Date       : Tagged<Tag::time_text, Token<"a date", seq<at<rep<4, digit>, one<'-'>>, TimeText>>> {};
struct AnyTime    : Tagged<Tag::time_text, Token<"a date", TimeText>> {};
struct QuotedTime : Tagged<Tag::quoted, Token<"", seq<at<any, rep<4, digit>, sor<one<'-', '"', '\''>>>, sor<QuotedBy<'"'>, QuotedBy<'\''>>>>> {};
struct Now        : Tagged<Tag::time_text, Key<"now">> {};
struct Constant   : Tagged<Tag::constant, sor<Key<"true">, Key<"false">, Key<"null">>> {};

// Literals
struct Text       : sor<Quoted, Parameter> {};
struct Name       : sor<Bare, Text> {};
struct Quantity   : Tagged<Tag::quantity, Number, opt<Unit>> {};
struct PlusMinus  : Tagged<Tag::symbol, Quiet<sor<Sign<"+">, Sign<"-">>>> {};
struct Shift      : Quiet<PlusMinus, Tagged<Tag::quantity, Number>, TimeUnit> {};
struct Today      : Tagged<Tag::time_text, Key<"today">> {};
struct Instant    : TaggedIfSeveral<Tag::shifted, sor<AnyTime, Now, Today, QuotedTime, Parameter>, star<Shift>> {};
struct Literal    : sor<Text, Date, Quantity, Constant, Now> {};

// Time
struct Time       : Tagged<Tag::time, sor<OneOf<"now", "ever">, seq<OneOf<"at">, Instant>,
                                          seq<OneOf<"during">, Instant, opt<Key<"to">, Instant>>>> {};
struct Gap        : star<Time> {};

// Fields. A `+` repeats a step, unless an operand follows it.
struct AfterField : sor<Key<"and">, Key<"or">, Key<"not">, Key<"like">, Key<"in">, Key<"between">, Key<"where">,
                        Key<"as">, Key<"asc">, Key<"desc">, Key<"select">, Key<"group">, Key<"having">, Key<"order">,
                        Key<"limit">, Key<"union">, Key<"except">, Key<"intersect">, Key<"with">, Key<"because">,
                        seq<Key<"to">, Text>, Time> {};
struct Repeat     : Tagged<Tag::symbol, Sign<"+">> {};
struct FieldName  : Tagged<Tag::word, Token<"an attribute or a step", NameText>> {};
struct Repeated   : seq<Repeat, Unless<not_at<AfterField>, sor<Word, Literal, Sign<"(">>>> {};
struct Move       : Tagged<Tag::move, FieldName, opt<sor<Repeated, Parens<Name>>>> {};
struct Field      : Tagged<Tag::field, list<Move, Sign<".">>> {};

// Values. A bracket holds any value or condition, so that nothing is parsed twice to find out which.
struct Test;
struct Condition;
struct Where      : seq<Key<"where">, Condition> {};
struct Enclosed   : Tagged<Tag::bracket, Parens<Condition, opt<Where>>, star<Quiet<Sign<".">>, Move>> {};
struct Distinct   : seq<OneOf<"distinct">, Unless<Sign<")">>> {};
struct Aggregate  : Tagged<Tag::aggregate, OneOf<"count", "sum", "min", "max", "avg", "median">,
                           Parens<opt<sor<Sign<"*">, seq<opt<Distinct>, Test, Gap, opt<Where>>>>>> {};
struct Function   : Tagged<Tag::function, OneOf<"year", "month", "day", "round", "abs", "coalesce">, Parens<Commas<Test>>> {};
struct Positive   : sor<Enclosed, Aggregate, Function, Field> {};
struct Primary    : sor<Quiet<Literal>, Tagged<Tag::negative, Quiet<Sign<"-">>, Positive>, Positive> {};
struct Factor     : TaggedIfSeveral<Tag::duration, Primary, opt<TimeUnit>> {};
struct TimesOver  : Tagged<Tag::symbol, Quiet<sor<Sign<"*">, Sign<"/">>>> {};
struct Sum        : TaggedIfSeveral<Tag::chain, list<TaggedIfSeveral<Tag::chain, list<Factor, TimesOver>>, PlusMinus>> {};

// Conditions. The look at a Literal only notes that one would be welcome.
struct Comparator : Tagged<Tag::symbol, sor<Sign<"!=">, Sign<"<=">, Sign<">=">, Sign<"<>">, Sign<"=">, Sign<"<">, Sign<">">>> {};
struct Compared   : seq<opt<not_at<Literal>>, Sum> {};
struct Predicate  : sor<seq<OneOf<"like">, Text>, seq<OneOf<"in">, sor<Parens<Commas<Literal>>, Parameter>>,
                        seq<OneOf<"between">, Compared, Key<"and">, Compared>> {};
struct Test       : TaggedIfSeveral<Tag::test, Sum, opt<sor<seq<Comparator, Compared>, seq<opt<OneOf<"not">>, Predicate>>>> {};
struct Exists     : Tagged<Tag::exists, Key<"exists">, sor<Field, Enclosed>> {};
// In `now - from > 30`, the first word is a value and not the question's time.
struct GapBefore  : star<Time, Unless<sor<PlusMinus, Comparator, Key<"between">, Sign<")">>>> {};
struct Negated    : Tagged<Tag::negated, GapBefore, star<OneOf<"not">, GapBefore>, sor<Exists, Test>, Gap> {};
struct Condition  : Tagged<Tag::any, list<Tagged<Tag::all, list<Negated, Key<"and">>>, Key<"or">>> {};

// Sets
struct Set;
struct Bracket    : Parens<Set> {};
struct Entities   : Tagged<Tag::entities, Key<"entities">, Key<"of">, Word> {};
struct Named      : Tagged<Tag::named, Tagged<Tag::word, Token<"", Scanned<singular_kind_length>>>, Name> {};
struct FreeWord   : Tagged<Tag::word, Token<"a kind or a category", Scanned<free_word_length>>> {};
struct Category   : Tagged<Tag::category, sor<FreeWord, Backticked>, opt<Text>> {};
struct Start      : sor<Bracket, Entities, Named, Category, Text> {};
struct Step       : Tagged<Tag::move, Tagged<Tag::word, Token<"a step", NameText>>, opt<Repeat>> {};
struct Path       : Tagged<Tag::path, Gap, Start, Gap, star<Sign<".">, Step, Gap>> {};
struct Amount     : sor<Quantity, Parameter> {};
struct Point      : Tagged<Tag::point, Gap, Key<"point">, Parens<Amount, Sign<",">, Amount>, Gap> {};
struct Relation   : Tagged<Tag::relation, sor<seq<OneOf<"within">, Amount, Key<"of">, sor<Point, Path>>,
                                              seq<OneOf<"in", "on", "of", "within">, Path>>> {};
struct Filtered   : Tagged<Tag::filtered, Path, star<Relation>, opt<Where>> {};
struct Set        : Tagged<Tag::set, list<Filtered, OneOf<"union", "except", "intersect">>> {};

// Questions
template <typename... Suffix>
struct Columns    : Commas<Tagged<Tag::column, Test, Suffix...>> {};
struct Question   : Tagged<Tag::question, opt<OneOf<"all", "count", "history">>, Set,
                           opt<Tagged<Tag::select, Key<"select">, Columns<opt<Key<"as">, Name>>>, Gap>,
                           opt<Tagged<Tag::group_by, Key<"group">, Key<"by">, Columns<>>, Gap>,
                           opt<Tagged<Tag::having, Key<"having">, Condition>>,
                           opt<Tagged<Tag::order_by, Key<"order">, Key<"by">, Columns<opt<OneOf<"asc", "desc">>>>, Gap>,
                           opt<Tagged<Tag::limit, Key<"limit">, Amount>, Gap>> {};

// The values of `with`
struct Item       : Tagged<Tag::item, plus<Literal>> {};
struct BareItem   : Tagged<Tag::item, not_at<Token<"", Scanned<kind_length>>>, Bare> {};
struct List       : Tagged<Tag::list, Parens<opt<Commas<sor<Item, BareItem>>>>> {};
struct Call       : Tagged<Tag::call, Tagged<Tag::word, Token<"", NameText>>, List> {};
struct Term       : sor<List, Bracket, Call, Tagged<Tag::shifted, Quiet<sor<Date, Now, Today>>, plus<Shift>>, Literal, Bare> {};
struct Assignment : Tagged<Tag::assignment, sor<Tagged<Tag::word, Token<"a field", NameText>>, Quoted>, Sign<"=">, Term> {};
struct Assignments : Tagged<Tag::assignments, Commas<Assignment>> {};

// clang-format on

}  // namespace stepstore::syntax::grammar
