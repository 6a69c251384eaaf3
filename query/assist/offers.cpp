#include "query/assist/offers.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "query/words/words.hpp"
#include "store/base/text.hpp"

namespace stepstore::assist {
namespace {

std::string as_word(const std::string& category) { return replace_all(fold(category), " ", "_"); }

}  // namespace

Offers::Offers(Context& context, std::string_view typed)
    : context_(context), quoted_(typed.starts_with('"') || typed.starts_with('\'')), prefix_(typed) {
  if (quoted_) prefix_ = replace_all(typed.substr(1), std::string(2, typed.front()), typed.substr(0, 1));
}

// After one failure the store is left alone, so that a lock is waited for only once.
void Offers::read_store(const std::function<void(Database&)>& read) {
  try {
    if (!unreadable_) read(context_.db());
  } catch (const Error& error) {
    unreadable_ = error.code() != ErrorCode::name;
  }
}

std::vector<std::string> Offers::categories_of(const Kind& kind) {
  std::vector<std::string> names;
  if (!kind.categories.names.empty())
    read_store([&](Database& db) { names = db.texts(kind.categories.names); });
  return names;
}

Dictionary Offers::dictionary() {
  const auto kind_named = [this](std::string_view name) {
    const Kind* kind = vocabulary().singular(name);
    if (kind == nullptr) read_store([&](Database&) { kind = &context_.kind(name); });
    return kind;
  };
  const auto kind_with_category = [this](std::string_view typed) -> const Kind* {
    const std::string word = as_word(std::string(typed));
    for (const Kind& kind : vocabulary().kinds) {
      for (const std::string& name : categories_of(kind)) {
        if (as_word(name) == word || plural(as_word(name)) == word) return &kind;
      }
    }
    return nullptr;
  };
  return {kind_named, kind_with_category};
}

void Offers::word(std::string_view text, std::string_view note) {
  if (!quoted_ && text.starts_with(fold(prefix_)))
    result_.candidates.push_back({std::string(text), std::string(note)});
}

void Offers::starts(const std::function<bool(const Kind&)>& fits) {
  for (const Kind& kind : vocabulary().kinds) {
    if (!fits(kind)) continue;
    word(kind.plural, fmt::format("every {}", kind.name));
    if (kind.naming != nullptr) word(kind.name, kind.help);
    if (!kind.synonym.empty()) word(kind.synonym, kind.help);
    for (const std::string& name : categories_of(kind)) {
      const std::string several = plural(as_word(name));
      if (quote_name(several) == several) word(several, fmt::format("a category of {}", kind.plural));
    }
  }
}

void Offers::entities() {
  read_store([&](Database& db) {
    for (const std::string& entity : stored_entities(db)) word(entity);
  });
}

void Offers::steps(const Kind& kind) {
  for (const Step& step : kind.steps) word(step.name, step.help);
}

void Offers::attributes(const Kind& kind) {
  for (const Attribute& attribute : kind.attributes)
    word(fmt::format("{}{}", attribute.name, attribute.arguments.empty() ? "" : "("), attribute.help);
  properties(kind);
}

void Offers::properties(const Kind& kind) {
  read_store([&](Database&) {
    for (const Attribute& property : context_.properties(kind)) word(property.name, property.help);
  });
}

void Offers::arguments(const Attribute& attribute) {
  if (attribute.arguments.empty()) return;
  read_store([&](Database& db) {
    for (const std::string& argument : db.texts(attribute.arguments)) word(quote_name(argument) + ')');
  });
}

void Offers::add(const std::vector<FoundName>& names, bool always_quoted) {
  result_.more |= names.size() > kMaxNames;
  for (const FoundName& found : names) {
    if (printable(found.name) != found.name) continue;  // it could not be typed
    std::string text = always_quoted || quoted_ ? quote(found.name) : quote_name(found.name);
    if (text.ends_with("/\"")) text.pop_back();
    result_.candidates.push_back({std::move(text), found.note});
  }
}

void Offers::names(const Kind& kind, bool always_quoted) {
  if (kind.naming != nullptr)
    read_store([&](Database& db) { add(names_starting(db, *kind.naming, prefix_), always_quoted); });
}

void Offers::owners(const Kind& kind) {
  if (kind.naming != nullptr)
    read_store([&](Database& db) { add(owners_starting(db, *kind.naming, prefix_), false); });
}

void Offers::categories(const Kind& kind) {
  for (const std::string& name : categories_of(kind)) {
    if (fold(name).starts_with(fold(prefix_))) add({{name}}, true);
  }
}

void Offers::choices(const Attribute& attribute) {
  for (const std::string_view choice : attribute.choices) {
    if (choice.starts_with(fold(prefix_))) add({{std::string(choice)}}, true);
  }
}

Completions Offers::take() {
  std::vector<Candidate>& all = result_.candidates;
  std::ranges::stable_sort(all, {}, &Candidate::text);
  all.erase(std::ranges::unique(all, {}, &Candidate::text).begin(), all.end());
  return std::move(result_);
}

}  // namespace stepstore::assist
