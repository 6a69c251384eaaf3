#include "query/assist/completion.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "query/assist/offers.hpp"
#include "query/statements/form_fields.hpp"
#include "query/statements/parser.hpp"
#include "query/syntax/limits.hpp"
#include "query/syntax/pattern.hpp"
#include "query/words/words.hpp"
#include "store/base/text.hpp"

namespace stepstore::assist {
namespace {

using syntax::Fragment;

// No token starts with this, so every parse stops at the cursor and says what it wanted there.
constexpr char kCursor = '\x01';

constexpr std::array<std::string_view, 4> kPrepositions{"in", "on", "of", "within"};
constexpr std::array<std::string_view, 12> kFunctions{"count", "sum",   "min", "max",   "avg", "median",
                                                      "year",  "month", "day", "round", "abs", "coalesce"};

constexpr std::array kKeywordNotes = std::to_array<std::pair<std::string_view, std::string_view>>({
    {"at", "one instant, as 2021-06-01"},
    {"during", "a year, a month, a day, or one date to another"},
    {"ever", "at any time"},
    {"now", "the present instant"},
    {"entities", "raw instances: entities of ENTITY"},
    {"having", "keeps the groups for which a condition holds"},
    {"history", "the installations of units or in slots"},
    {"where", "keeps those for which a condition holds"},
    {"select", "chooses the columns"},
    {"within", "at any depth, or within 50 km of"},
});

std::string_view note_on(std::string_view keyword) {
  for (const auto& [word, note] : kKeywordNotes) {
    if (word == keyword) return note;
  }
  return {};
}

// A statement up to the word that is being typed.
struct Head {
  std::size_t begin = 0;
  std::size_t cursor = 0;
  std::size_t open_brackets = 0;
  std::string first_word = {};
  std::string last_token = {};
  std::string token_before = {};
};

std::size_t token_end(std::string_view text, std::size_t position) {
  syntax::Expectations ignored;
  for (const Fragment fragment : {Fragment::word, Fragment::text}) {
    if (const auto node = parse_fragment(fragment, text, position, ignored, class_of_word))
      return node->span.end;
  }
  if (text[position] == '`') return std::min(text.find('`', position + 1), text.size() - 1) + 1;
  return text[position] == '"' || text[position] == '\'' ? text.size() + 1 : position + 1;
}

// Null in a comment, straight after a closing quote, and past the parser's limits.
std::optional<Head> find_head(std::string_view text) {
  syntax::Outline outline;
  do {
    outline = syntax::outline_statement(text, outline.next);
  } while (outline.ended);
  const bool in_comment = syntax::skip_blanks(std::string(text) + kCursor, outline.span.end) > text.size();
  if (in_comment || outline.too_deep || text.size() > syntax::kMaxStatementBytes) return std::nullopt;

  Head head{.begin = outline.span.begin, .cursor = outline.span.begin};
  while (head.cursor < text.size()) {
    const std::size_t end = token_end(text, head.cursor);
    const std::string_view token = text.substr(head.cursor, end - head.cursor);
    if (end > text.size() || (end == text.size() && quote_name(token) == token)) break;
    if (end == text.size() && token.size() > 1) return std::nullopt;
    head.token_before = std::exchange(head.last_token, ascii_lower(token));
    if (head.first_word.empty()) head.first_word = head.last_token;
    if (token == "(") ++head.open_brackets;
    if (token == ")" && head.open_brackets > 0) --head.open_brackets;
    head.cursor = syntax::skip_blanks(text, end);
  }
  return head;
}

bool takes_preposition(const Kind& kind, std::string_view word) {
  return (word == "within" && kind.attribute("distance") != nullptr) ||
         std::ranges::any_of(vocabulary().prepositions, [&](const Preposition& preposition) {
           return preposition.left == kind.name && preposition.word == word;
         });
}

class Completer {
 public:
  Completer(Context& context, std::string_view text, Head head)
      : head_(std::move(head)),
        text_(text.substr(0, head_.cursor)),
        offers_(context, text.substr(head_.cursor)) {}

  Completions run() {
    bool has_verb = false;
    for (const StatementForm& form : statement_forms()) {
      if (head_.first_word.empty()) offers_.word(verb_of(form), form.help);
      if (verb_of(form) != head_.first_word) continue;
      has_verb = true;
      try_form(form);
    }
    if (!has_verb) try_form(question_form());
    Completions completions = offers_.take();
    completions.begin = head_.cursor;
    return completions;
  }

 private:
  void try_form(const StatementForm& form) {
    form_ = &form;
    set_kind_ = nullptr;
    const syntax::Pattern pattern = pattern_of(form);
    for (const auto& [element, position] :
         trace_pattern(pattern, text_ + kCursor, head_.begin, class_of_word)) {
      const bool at_cursor = syntax::skip_blanks(text_, position) == head_.cursor;
      if (element->form == syntax::PatternElement::Form::keyword) {
        if (at_cursor) offers_.word(element->label);
      } else if (element->type == "set" || element->type == "question" || element->type == "fields") {
        try_fragment(element->type == "set"      ? Fragment::set
                     : element->type == "fields" ? Fragment::assignments
                                                 : Fragment::question,
                     position);
      } else if (at_cursor || head_.last_token == element->type) {
        offer_placeholder(*element, position);
      } else {
        try_fragment(Fragment::bracket, position);
      }
    }
  }

  void offer_placeholder(const syntax::PatternElement& element, std::size_t position) {
    // The kind may have been said before the name.
    const std::string before = ascii_lower(trim(std::string_view(text_).substr(position)));
    if (syntax::skip_blanks(before, 0) < before.size() && before != element.type) return;
    if (element.type == "file") offers_.files();
    if (element.type == "time") offers_.word("now");
    if (element.label == "category" && set_kind_ != nullptr) offer_categories(*set_kind_);
    if (const Kind* kind = vocabulary().singular(element.type)) offer_names(*kind);
  }

  void offer_names(const Kind& kind) {
    const std::size_t before = offers_.count();
    offers_.names(kind, false);
    if (kind.shares_ids && offers_.count() == before) offers_.owners(kind);
  }

  // Parts have their categories in common with units.
  void offer_categories(const Kind& kind) {
    offers_.categories(kind.name == "part" ? *vocabulary().singular("unit") : kind);
  }

  [[nodiscard]] bool wants(std::string_view what) const { return std::ranges::count(wanted_, what) > 0; }

  // Makes the fragment whole with a stand-in for the word at the cursor, so that the parser gives a tree.
  Place place_in(Fragment fragment, std::size_t position) {
    const bool word = wants("a kind or a category") || wants("a name") || wants("a step") ||
                      wants("a word") || (wants("an attribute or a step") && !wants("text in quotes"));
    const char* stand_in = word ? "x" : wants("text in quotes") ? "''" : "";
    const std::string whole = text_ + stand_in + std::string(head_.open_brackets, ')');
    syntax::Expectations ignored;
    const auto tree = parse_fragment(fragment, whole, position, ignored, class_of_word);
    return tree ? find_place(*tree, whole, head_.cursor, offers_.dictionary()) : Place();
  }

  void try_fragment(Fragment fragment, std::size_t position) {
    syntax::Expectations expected;
    parse_fragment(fragment, text_ + kCursor, position, expected, class_of_word);
    wanted_ = expected.position() == head_.cursor ? expected.words() : std::vector<std::string_view>();
    const Place place = place_in(fragment, position);
    if (fragment == Fragment::set) set_kind_ = place.answer;
    for (const std::string_view word : wanted_) offer_keyword(word, place);

    if (wants("a field")) return offer_settable();
    if (fragment == Fragment::assignments && head_.last_token == "=" && head_.token_before == "category") {
      for (const Kind& kind : vocabulary().kinds) offers_.categories(kind);
    }
    if (wants("a word")) return offers_.entities();
    if (wants("a kind or a category")) return offer_starts(place);
    if (wants("text in quotes") && place.in_field && !wants("a name")) return offer_values(place);
    if (wants("a name") && head_.last_token == "(" && place.attribute != nullptr)
      return offers_.arguments(*place.attribute);
    if (place.reached == nullptr) return;
    if (wants("a step") || wants("an attribute or a step")) offers_.steps(*place.reached);
    if (wants("an attribute or a step")) offers_.attributes(*place.reached);
    if (wants("a name") && vocabulary().singular(head_.last_token) != nullptr)
      return offer_names(*place.reached);
    if (wants("text in quotes") && offers_.quoted()) offers_.names(*place.reached, true);
  }

  void offer_keyword(std::string_view word, const Place& place) {
    if (!std::ranges::all_of(word, [](char c) { return c >= 'a' && c <= 'z'; })) return;
    const bool joins = wants("where") && std::ranges::count(kPrepositions, word) > 0;
    if (joins && place.reached != nullptr && !takes_preposition(*place.reached, word)) return;
    const bool is_value = wants("true") && (word == "true" || word == "false" || word == "now");
    const Type type = place.attribute != nullptr ? place.attribute->type : Type::text;
    if (is_value && place.in_field && type != (word == "now" ? Type::instant : Type::boolean)) return;
    const bool is_function = wants("an attribute or a step") && std::ranges::count(kFunctions, word) > 0;
    if (is_function && wants("text in quotes")) return;  // they would crowd out the values
    const bool is_call = is_function || word == "point";
    offers_.word(is_call ? std::string(word) + '(' : std::string(word), note_on(word));
  }

  // A path may start anywhere and step to a kind that fits, so the others follow when no fitting word does.
  void offer_starts(const Place& place) {
    const std::size_t before = offers_.count();
    if (place.left != nullptr) {
      offers_.starts([&](const Kind& kind) {
        return vocabulary().preposition(*place.left, place.preposition, kind) != nullptr;
      });
    }
    if (offers_.count() == before) offers_.starts([](const Kind&) { return true; });
  }

  void offer_values(const Place& place) {
    const std::string_view attribute = place.attribute != nullptr ? place.attribute->name : "";
    if (attribute == "category") offer_categories(*place.owner);
    if (place.attribute != nullptr) offers_.choices(*place.attribute);
    if (attribute == "id") offers_.names(*place.owner, true);
    if (place.reached != nullptr) offers_.names(*place.reached, true);
  }

  void offer_settable() {
    const bool by_kind = form_->fields.empty() && set_kind_ != nullptr;
    for (const std::string_view field : by_kind ? set_kind_->settable_fields() : form_->fields)
      offers_.word(field);
    if (const Kind* kind = by_kind ? set_kind_ : kind_added_by(*form_, offers_.context()))
      offers_.properties(*kind);
  }

  Head head_;
  std::string text_;  // up to the cursor
  Offers offers_;
  const StatementForm* form_ = nullptr;
  const Kind* set_kind_ = nullptr;        // of the form's <set>
  std::vector<std::string_view> wanted_;  // by the grammar, at the cursor
};

}  // namespace

Completions complete(Context& context, std::string_view text) {
  const std::optional<Head> head = is_utf8(text) ? find_head(text) : std::nullopt;
  return head ? Completer(context, text, *head).run() : Completions{.begin = text.size()};
}

}  // namespace stepstore::assist
