#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "query/assist/subjects.hpp"
#include "query/statements/forms.hpp"
#include "query/syntax/guesses.hpp"
#include "query/words/words.hpp"
#include "store/base/suggest.hpp"
#include "store/base/text.hpp"

namespace stepstore {
namespace {

std::string listed(const std::vector<std::string_view>& words) {
  return join({words.begin(), words.end()}, ", ");
}

std::vector<std::string_view> verbs() {
  std::set<std::string_view> all;
  for (const StatementForm& form : statement_forms()) all.insert(verb_of(form));
  return {all.begin(), all.end()};
}

std::string plural_of(std::string_view kind) {
  const Kind* known = vocabulary().singular(kind);
  return std::string(known != nullptr ? known->plural : kind);
}

Help contents() {
  HelpSection topics{"Topics"};
  for (const assist::Subject& subject : assist::subjects())
    topics.entries.push_back({std::string(subject.name), std::string(subject.summary)});
  std::vector<std::string_view> kinds;
  for (const Kind& kind : vocabulary().kinds) kinds.push_back(kind.name);
  topics.entries.push_back({"kinds", "what a store holds, or one of: " + listed(kinds)});
  topics.entries.push_back({"statements", "all that is no question, or one of: " + listed(verbs())});
  return {{topics}, {"overview", std::string(question_form().example)}};
}

HelpSection all_kinds() {
  HelpSection section{"Kinds"};
  for (const Kind& kind : vocabulary().kinds)
    section.entries.push_back({std::string(kind.name), std::string(kind.help)});
  return section;
}

HelpSection all_statements() {
  HelpSection section{"Statements", {{"", "Each is atomic, and a change may end with because \"TEXT\"."}}};
  for (const StatementForm& form : statement_forms())
    section.entries.push_back({usage_of(form), std::string(form.help)});
  return section;
}

HelpEntry describe(const Attribute& attribute) {
  return {
      fmt::format("{}{}", attribute.name, attribute.arguments.empty() ? "" : "(NAME)"),
      attribute.unit.empty() ? attribute.meaning() : fmt::format("{} ({})", attribute.help, attribute.unit)};
}

void add_kind(Help& page, const Kind& kind) {
  HelpSection heading{fmt::format("{}: {}", kind.name, kind.help)};
  if (const auto fields = kind.settable_fields(); !fields.empty())
    heading.entries.push_back({"", "update sets " + listed(fields) + '.'});
  page.sections.push_back(std::move(heading));

  HelpSection attributes{"Attributes"};
  for (const Attribute& attribute : kind.attributes) attributes.entries.push_back(describe(attribute));
  HelpSection steps{"Steps"};
  for (const Step& step : kind.steps)
    steps.entries.push_back({std::string(step.name), std::string(step.help)});
  HelpSection phrases{"Phrases"};
  for (const Preposition& phrase : vocabulary().prepositions) {
    if (phrase.left == kind.name)
      phrases.entries.push_back({fmt::format("{} {} {}", kind.plural, phrase.word, plural_of(phrase.right)),
                                 std::string(phrase.help)});
  }
  for (const HelpSection& section : {attributes, steps, phrases}) {
    if (!section.entries.empty()) page.sections.push_back(section);
  }
  page.examples = assist::examples_of_kind(kind.name);
  if (page.examples.empty()) page.examples = {fmt::format("{} limit 10", kind.plural)};
}

// As an attribute or a step, of each kind that has it.
std::vector<HelpSection> uses_of_word(const std::string& word) {
  HelpSection section{word};
  for (const Kind& kind : vocabulary().kinds) {
    const std::string owner = fmt::format("of {}", kind.plural);
    if (const Attribute* attribute = kind.attribute(word))
      section.entries.push_back({owner, describe(*attribute).text});
    if (const Step* step = kind.step(word)) section.entries.push_back({owner, std::string(step->help)});
  }
  if (section.entries.empty()) return {};
  return {section};
}

void add_statement(Help& page, const StatementForm& form) {
  HelpSection section{usage_of(form), {{"", std::string(form.help)}}};
  if (!form.fields.empty()) section.entries.push_back({"", "fields: " + listed(form.fields)});
  page.sections.push_back(std::move(section));
  page.examples.emplace_back(form.example);
}

}  // namespace

Help help(std::string_view topic) {
  const std::string word = fold(trim(topic));
  if (word.empty()) return contents();
  if (word == "kinds") return {{all_kinds()}};
  if (word == "statements") return {{all_statements()}};
  for (assist::Subject& subject : assist::subjects()) {
    if (subject.name == word || std::ranges::count(subject.keywords, word) > 0)
      return {{{fmt::format("{}: {}", subject.name, subject.summary), std::move(subject.entries)}},
              std::move(subject.examples)};
  }
  // A word such as plan is both a kind and a verb.
  Help page;
  const Kind* kind =
      vocabulary().singular(word) != nullptr ? vocabulary().singular(word) : vocabulary().plural(word);
  if (kind != nullptr) add_kind(page, *kind);
  for (const StatementForm& form : statement_forms()) {
    const std::string pattern = fmt::format("{} ", form.pattern);
    if (pattern.starts_with(word + ' ') || (kind == nullptr && pattern.starts_with("add " + word + ' ')))
      add_statement(page, form);
  }
  if (page.sections.empty()) page.sections = uses_of_word(word);
  if (!page.sections.empty()) {
    HelpSection rules = assist::rules_on(kind != nullptr ? kind->name : word);
    if (!rules.entries.empty()) page.sections.push_back(std::move(rules));
    return page;
  }
  if (const std::string guess = syntax::guess_at_word(word); !guess.empty())
    return {{{fmt::format("{} is not a word of the language", word), {{"", guess}}}}};
  Suggestions nearest(word);
  for (const std::string& known : help_topics()) nearest.consider(known);
  throw Error(ErrorCode::name, fmt::format("there is no help on {}", quote(word)),
              nearest.best() ? nearest.hint() : "leave the topic out to see them all");
}

std::vector<std::string> help_topics() {
  std::set<std::string> topics{"kinds", "statements"};
  for (const assist::Subject& subject : assist::subjects()) topics.emplace(subject.name);
  for (const Kind& kind : vocabulary().kinds) topics.emplace(kind.name);
  for (const std::string_view verb : verbs()) topics.emplace(verb);
  return {topics.begin(), topics.end()};
}

}  // namespace stepstore
