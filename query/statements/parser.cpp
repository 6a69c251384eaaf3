#include "query/statements/parser.hpp"

#include <algorithm>
#include <array>

#include "query/sql/origins.hpp"
#include "query/statements/left_out.hpp"
#include "query/syntax/builder.hpp"
#include "query/syntax/guesses.hpp"
#include "query/syntax/limits.hpp"
#include "query/syntax/pattern.hpp"
#include "query/words/words.hpp"
#include "store/base/fail.hpp"
#include "store/base/suggest.hpp"
#include "store/base/text.hpp"

namespace stepstore {
namespace {

using syntax::Tag;

constexpr std::size_t kMaxExpectationsListed = 9;
constexpr std::size_t kMaxQuotedTokenBytes = 40;

constexpr auto kVerbsOfRelease1 = std::to_array<std::string_view>(
    {"add",        "archive",  "assign",  "begin",    "bom",      "check",   "classify",
     "commit",     "confine",  "correct", "delete",   "draw",     "explain", "export",
     "import",     "install",  "link",    "locate",   "merge",    "move",    "overview",
     "plan",       "realize",  "record",  "release",  "remove",   "replace", "resolve",
     "restore",    "restrict", "revise",  "rollback", "timeline", "tree",    "unassign",
     "unclassify", "undo",     "unwaive", "update",   "verify",   "waive"});

std::string_view slice(std::string_view text, Span span) {
  return text.substr(span.begin, span.end - span.begin);
}

void refuse_by_outline(std::string_view script, const syntax::Outline& outline) {
  if (outline.span.end - outline.span.begin > syntax::kMaxStatementBytes) {
    fail_at(outline.span, ErrorCode::limit, "a statement may have {} bytes", syntax::kMaxStatementBytes);
  }
  if (const auto at = outline.too_deep) {
    fail_at({*at, *at + 1}, ErrorCode::limit, "brackets may be nested {} deep", syntax::kMaxBracketDepth);
  }
  if (const auto at = outline.split_name) {
    throw Error(ErrorCode::syntax, "this could be part of a name, or begin a comment",
                "put the name in quotes, or a space before the comment", Span{*at, *at + 2});
  }
  if (const auto at = outline.open_quote)
    fail_at({*at, outline.span.end}, ErrorCode::syntax, "this quote is never closed");
  const std::string_view text = slice(script, outline.span);
  if (!is_utf8(text) || text.find('\0') != std::string_view::npos) {
    fail_at(outline.span, ErrorCode::syntax, "a statement must be UTF-8 text without a NUL");
  }
}

// The word at `position`, or else the one character.
Span token_at(std::string_view text, std::size_t position) {
  syntax::Expectations ignored;
  for (const auto fragment : {syntax::Fragment::word, syntax::Fragment::text}) {
    if (const auto node = parse_fragment(fragment, text, position, ignored)) return node->span;
  }
  std::size_t end = std::min(position + 1, text.size());
  while (!is_utf8(slice(text, {position, end}))) ++end;
  return {position, end};
}

std::string nearest_keyword(std::string_view token, const std::vector<std::string_view>& expected) {
  Suggestions keywords(token);
  for (const std::string_view word : expected) {
    if (word.size() > 1 && word.find(' ') == std::string_view::npos) keywords.consider(word);
  }
  return token.size() > 2 ? keywords.hint() : "";
}

// A mistyped verb reads as a category, so the fault shows only at a later word.
std::string nearest_verb(std::string_view first_word) {
  if (vocabulary().singular(first_word) != nullptr) return "";
  Suggestions verbs(first_word);
  for (const StatementForm& form : statement_forms()) verbs.consider(verb_of(form));
  const std::string hint = first_word.size() > 3 && !first_word.ends_with('s') ? verbs.hint() : "";
  return hint.empty() ? "" : fmt::format("for {}, {}", first_word, hint);
}

// What lacks its quotes at `token`: a path up to the next space, or else a word. Empty if it is neither.
std::string_view bare_text(std::string_view text, Span token) {
  const std::string_view rest = text.substr(token.begin);
  const std::string_view path = rest.substr(0, rest.find_first_of(" \t\r\n;,()'\""));
  if (path.size() > 1 && path.find_first_of("./") != std::string_view::npos) return path;
  const std::string_view word = slice(text, token);
  const std::size_t next = text.find_first_not_of(' ', token.end);
  const bool precedes_quotes = next != std::string_view::npos && (text[next] == '"' || text[next] == '\'');
  return quote_name(word) == word && !precedes_quotes ? word : "";
}

std::string word_before(std::string_view text, Span token) {
  const std::string_view before = trim(text.substr(0, token.begin));
  return ascii_lower(before.substr(before.find_last_of(" \t\n(;") + 1));
}

// In `select id as of 2025-01-01`, the fault shows only at the date, since `of` would do for a title.
bool is_late_as_of(std::string_view text, Span token, std::string_view first_word) {
  return first_word != "as" && (ascii_lower(text.substr(token.begin)).starts_with("as of ") ||
                                ascii_lower(trim(text.substr(0, token.begin))).ends_with(" as of"));
}

bool exports_an_answer(std::string_view text, Span token, std::string_view first_word) {
  const std::string rest = ascii_lower(text.substr(token.begin));
  return first_word == "export" && word_before(text, token) == "export" &&
         (rest.starts_with('(') ||
          (rest.find(' ') < rest.find(".csv") && rest.find(".csv") != std::string::npos));
}

std::string hint_for(std::string_view text, Span span, const std::vector<std::string_view>& expected,
                     std::string_view first_word, const std::vector<const StatementForm*>& forms) {
  const std::string_view token = slice(text, span);
  const std::string_view bare = bare_text(text, span);
  const bool question = forms.front() == &question_form();
  const bool lacks_quotes = !bare.empty() && std::ranges::count(expected, "text in quotes") > 0 &&
                            std::ranges::count(expected, "a name") == 0;
  for (const std::string& hint : {
           is_late_as_of(text, span, first_word) ? syntax::guess_at_keyword("as") : "",
           std::string(exports_an_answer(text, span, first_word)
                           ? "to save an answer, write .format csv and .output FILE in the shell, and then "
                             "the question"
                           : ""),
           syntax::guess_at_phrase(first_word, word_before(text, span), ascii_lower(token)),
           question ? syntax::guess_at_word(first_word) : "",
           question ? syntax::guess_at_keyword(ascii_lower(token)) : "",
           nearest_keyword(token, expected),
           question ? nearest_verb(first_word) : "",
           lacks_quotes ? "if that is a name or text, write " + quote(bare) : "",
           !question && forms.size() == 1 ? "write " + usage_of(*forms.front()) : "",
       }) {
    if (!hint.empty()) return hint;
  }
  return "";
}

[[noreturn]] void fail_syntax(std::string_view text, const syntax::Expectations& expected,
                              std::string_view first_word, const std::vector<const StatementForm*>& forms) {
  std::vector<std::string> wanted;
  for (const std::string_view word : expected.words()) {
    const bool symbol = word.front() < 'a';
    const std::string shown = symbol ? quote(word) : std::string(word);
    if (std::ranges::count(wanted, shown) == 0) wanted.push_back(shown);
  }
  const Span span = token_at(text, expected.position());
  const std::string_view token = slice(text, span);
  std::string reason = token.empty() ? "the statement ends too soon"
                       : token.size() > kMaxQuotedTokenBytes
                           ? "unexpected text"
                           : fmt::format("unexpected {}", token.size() == 1 ? quote(token) : token);
  std::string hint = hint_for(text, span, expected.words(), first_word, forms);
  if (wanted.size() <= kMaxExpectationsListed) {
    reason += "; expected " + alternatives(wanted);
  } else if (hint.empty()) {
    hint = "expected " + alternatives(wanted);
  }
  throw Error(ErrorCode::syntax, reason, hint, span);
}

syntax::Argument to_argument(const syntax::Capture& capture, syntax::Builder& builder) {
  const syntax::Node& node = capture.node;
  syntax::Argument argument{capture.element->label, capture.element->type, node.span, {}};
  if (capture.element->form == syntax::PatternElement::Form::keyword) return argument;
  if (node.tag == Tag::set) {
    argument.value = builder.set(node);
  } else if (node.tag == Tag::question) {
    argument.value = builder.question(node);
  } else if (node.tag == Tag::assignments) {
    argument.value = builder.assignments(node);
  } else {
    argument.value = builder.literal(node);
  }
  return argument;
}

std::string first_word_of(std::string_view text, std::size_t begin) {
  return ascii_lower(slice(text, token_at(text, begin)));
}

// A statement that is the rest of another, and shares its parameters.
syntax::Argument inner_statement(const syntax::Capture& capture, std::string_view text,
                                 syntax::Outline outline) {
  const std::string outer_verb = first_word_of(text, outline.span.begin);
  outline.span = capture.node.span;
  const std::string_view rest = text.substr(outline.span.begin);
  if (first_word_of(rest, 0) == outer_verb)
    fail_at(outline.span, ErrorCode::syntax, "a statement can look back only once");
  return {capture.element->label, capture.element->type, outline.span,
          std::make_shared<const ParsedStatement>(parse_statement(text, outline))};
}

// The first of `forms` that matches all of `text`.
ParsedStatement parse_as(const std::vector<const StatementForm*>& forms, std::string_view text,
                         const syntax::Outline& outline) {
  syntax::Expectations all_expected;
  std::vector<const StatementForm*> farthest;
  for (const StatementForm* form : forms) {
    syntax::Expectations expected;
    const syntax::Pattern pattern = pattern_of(*form);
    if (const auto captures = match_pattern(pattern, text, outline.span.begin, expected, class_of_word)) {
      ParsedStatement statement{
          form, {}, std::string(slice(text, outline.span)), outline.span, outline.parameters};
      syntax::Builder builder(text, outline.parameters);
      for (const syntax::Capture& capture : *captures)
        statement.arguments.push_back(capture.node.tag == Tag::statement
                                          ? inner_statement(capture, text, outline)
                                          : to_argument(capture, builder));
      return statement;
    }
    if (expected.position() > all_expected.position()) farthest.clear();
    if (expected.position() >= all_expected.position()) farthest.push_back(form);
    all_expected.note(expected.position(), "");
    for (const std::string_view word : expected.words()) all_expected.note(expected.position(), word);
  }
  fail_syntax(text, all_expected, first_word_of(text, outline.span.begin), farthest);
}

}  // namespace

syntax::Pattern pattern_of(const StatementForm& form) {
  syntax::Pattern pattern = syntax::read_pattern(form.pattern);
  if (form.effect == Effect::writes || form.effect == Effect::controls) {
    pattern.push_back(syntax::read_pattern("[because <reason:text>]").front());
  }
  return pattern;
}

ParsedStatement parse_statement(std::string_view script, const syntax::Outline& outline) {
  refuse_by_outline(script, outline);
  const std::string_view text = script.substr(0, outline.span.end);
  const std::string first_word = first_word_of(text, outline.span.begin);
  refuse_if_left_out(first_word, text, outline.span);

  std::vector<const StatementForm*> forms;
  for (const StatementForm& form : statement_forms()) {
    if (verb_of(form) == first_word) forms.push_back(&form);
  }
  if (forms.empty()) return parse_as({&question_form()}, text, outline);
  if (std::ranges::count(kVerbsOfRelease1, first_word) > 0) return parse_as(forms, text, outline);

  std::shared_ptr<const ParsedStatement> question;
  try {
    question = std::make_shared<ParsedStatement>(parse_as({&question_form()}, text, outline));
  } catch (const Error&) {
    return parse_as(forms, text, outline);
  }
  ParsedStatement statement = *question;
  try {
    statement = parse_as(forms, text, outline);
  } catch (const Error&) {
    if (vocabulary().plural(first_word) != nullptr || vocabulary().singular(first_word) != nullptr)
      return *question;
    statement.not_a_command = std::current_exception();
  }
  statement.as_question = std::move(question);
  return statement;
}

bool begins_change(std::string_view text) {
  syntax::Expectations ignored;
  const std::optional<syntax::Node> word = parse_fragment(syntax::Fragment::word, text, 0, ignored);
  const std::string verb = word ? ascii_lower(slice(text, word->span)) : "";
  return std::ranges::any_of(statement_forms(), [&](const StatementForm& form) {
    return verb_of(form) == verb && (form.effect == Effect::writes || form.effect == Effect::controls);
  });
}

const ParsedStatement& meaning_of(const ParsedStatement& statement, Context& context) {
  if (!statement.as_question) return statement;
  const std::string verb = first_word_of(statement.text, 0);
  if (context.connection().exists() && is_category(context, verb)) {
    if (!statement.not_a_command)
      context.report(fmt::format("{} means this store's category, and not the statement of that name", verb));
    return *statement.as_question;
  }
  if (statement.not_a_command) std::rethrow_exception(statement.not_a_command);
  return statement;
}

}  // namespace stepstore
