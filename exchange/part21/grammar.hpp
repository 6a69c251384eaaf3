#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <string_view>
#include <tao/pegtl.hpp>

// One statement of ISO 10303-21, editions 1 to 3. The grammar never backs up over more than a keyword, so a
// mismatch is at the first byte that cannot be right. Beyond the standard it takes lower-case keywords, reals
// such as 1e5 and .5, and any bytes in a string.
namespace stepstore::part21::grammar {

using namespace tao::pegtl;

struct Mismatch {
  const char* where;
  std::string_view expected;
};

template <std::size_t Size>
struct Words {
  constexpr Words(const char (&words)[Size]) { std::copy_n(words, Size, letters.begin()); }
  std::array<char, Size> letters{};
};

template <Words What>
struct Refuse : failure {
  template <typename Input>
  static bool match(Input& input) {
    throw Mismatch{input.current(), What.letters.data()};
  }
};

template <typename Rule, Words What>
struct Expect : sor<Rule, Refuse<What>> {};

// As plus<not_one<Stops...>>, in a tight loop.
template <char... Stops>
struct RunWithout : any {
  template <typename Input>
  static bool match(Input& input) {
    const char* const first = input.current();
    const char* const end = input.end();
    const char* last = first;
    while (last != end && ((*last != Stops) && ...)) ++last;
    input.bump(last - first);
    return last != first;
  }
};

struct CommentStart : string<'/', '*'> {};
struct Comment : seq<CommentStart, star<sor<RunWithout<'*'>, seq<one<'*'>, not_at<one<'/'>>>>>,
                     Expect<string<'*', '/'>, "the end of a comment">> {};
struct PrintDirective : seq<one<'\\'>, one<'N', 'F'>, one<'\\'>> {};
struct Blank : star<sor<space, seq<at<one<'/', '\\'>>, sor<Comment, PrintDirective>>>> {};

template <char Letter>
struct Wrapped : seq<star<one<'\r', '\n'>>, one<Letter>> {};
// The apostrophe of \S\' does not end the string.
struct Escape
    : seq<one<'\\'>, opt<sor<Wrapped<'\\'>, seq<Wrapped<'S'>, Wrapped<'\\'>, star<one<'\r', '\n'>>, any>,
                             seq<Wrapped<'X'>, star<one<'\r', '\n'>>, opt<digit>, Wrapped<'\\'>>,
                             seq<Wrapped<'P'>, star<one<'\r', '\n'>>, upper, Wrapped<'\\'>>>>> {};
struct StringStart : one<'\''> {};
struct String : seq<StringStart, star<sor<RunWithout<'\'', '\\'>, Escape, seq<one<'\''>, Wrapped<'\''>>>>,
                    Expect<one<'\''>, "the end of a string">> {};

struct Digits : plus<digit> {};
struct Sign : opt<one<'+', '-'>> {};
struct Number : seq<Sign, sor<seq<Digits, opt<one<'.'>, star<digit>>>, seq<one<'.'>, Digits>>,
                    opt<one<'E', 'e'>, Sign, Expect<Digits, "an exponent">>> {};
struct Binary : seq<one<'"'>, star<sor<xdigit, one<'\r', '\n'>>>, Expect<one<'"'>, "the end of a binary">> {};
struct Enumeration : seq<one<'.'>, identifier, Expect<one<'.'>, "a dot after the enumeration">> {};
struct Reference : seq<one<'#'>, Digits> {};
struct Uri : seq<one<'<'>, star<not_one<'<', '>', '\n'>>, Expect<one<'>'>, "> after the URI">> {};
struct External : sor<Uri, seq<one<'@', '#'>, plus<identifier_other>>> {};
struct Unset : one<'$'> {};
struct Derived : one<'*'> {};

struct Parameter;
struct Close : one<')'> {};
struct Members
    : seq<Blank, sor<Close, seq<list<seq<Blank, Expect<Parameter, "a parameter">, Blank>, one<','>>,
                                Expect<Close, "a comma or a closing bracket">>>> {};
struct ListStart : one<'('> {};
struct List : seq<ListStart, Members> {};
struct Keyword : seq<opt<one<'!'>>, identifier> {};
struct Record : seq<Keyword, Blank, Expect<one<'('>, "an opening bracket">, Members> {};
struct Parameter
    : sor<Reference, Number, String, List, Enumeration, Unset, Derived, Record, Binary, External> {};

struct End : seq<Blank, Expect<one<';'>, "a semicolon">> {};
struct Equals : seq<Blank, Expect<one<'='>, "an equals sign">, Blank> {};

struct ComplexStart : one<'('> {};
struct Complex : seq<ComplexStart, Blank, Expect<Record, "an entity name">, Blank, star<Record, Blank>,
                     Expect<one<')'>, "an entity name or a closing bracket">> {};
struct InstanceBody : seq<sor<Record, Complex>, End> {};
struct ExternalBody : seq<External, End> {};
struct ScopeStart : TAO_PEGTL_STRING("&SCOPE") {};
struct InstanceName : seq<one<'#'>, Digits> {};
struct Instance
    : seq<InstanceName, Equals, Expect<sor<InstanceBody, ExternalBody, ScopeStart>, "an entity name">> {};

// Edition 1: the instance whose &SCOPE is open ends here.
struct ScopeEndWord : TAO_PEGTL_KEYWORD("ENDSCOPE") {};
struct Exports : seq<one<'/'>, star<sor<Reference, one<','>, space>>, Expect<one<'/'>, "a slash">, Blank> {};
struct ScopeEnd : seq<ScopeEndWord, Blank, opt<Exports>, Expect<InstanceBody, "an entity name">> {};

// Edition 3: <name> = item {tag: item}; and @12 = <URI>;
struct Tag : seq<one<'{'>, Blank, identifier, Blank, one<':'>, Blank, Expect<Parameter, "a parameter">, Blank,
                 Expect<one<'}'>, "a closing brace">, Blank> {};
struct Anchor
    : seq<at<one<'<', '@'>>, External, Equals, Expect<Parameter, "a parameter">, Blank, star<Tag>, End> {};

struct SectionWord : seq<opt<one<'!'>>, identifier, star<sor<identifier_other, one<'-'>>>> {};
struct NoMembers : success {};
struct KeywordStatement : seq<SectionWord, Blank, sor<seq<one<'('>, Members>, NoMembers>, End> {};

struct StatementStart : success {};
struct Statement
    : seq<Blank, StatementStart, Expect<sor<Instance, ScopeEnd, KeywordStatement, Anchor>, "an instance">> {};

// Where reading can go on after an error.
struct Landmark
    : sor<seq<InstanceName, star<space>, one<'='>>, TAO_PEGTL_KEYWORD("ENDSEC"), TAO_PEGTL_KEYWORD("DATA"),
          TAO_PEGTL_KEYWORD("FILE_SCHEMA"), TAO_PEGTL_STRING("END-ISO-10303-21")> {};

}  // namespace stepstore::part21::grammar
