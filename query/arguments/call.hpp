#pragma once

#include <algorithm>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "query/arguments/assignments.hpp"
#include "query/arguments/things.hpp"
#include "store/base/files.hpp"

// What stands between a parsed statement and its handler. Names and sets become keys, and fields become
// typed values, so that an error points at the words which caused it.
namespace stepstore {

// One execution of a statement, as its handler sees it. Arguments go by the labels of the statement's
// pattern; a keyword is its own label.
class Call {
 public:
  Call(Context& context, std::span<const syntax::Argument> arguments, Monitor& monitor)
      : context_(context), arguments_(arguments), monitor_(monitor) {}

  Context& context() { return context_; }
  Database& db() { return context_.db(); }
  Monitor& monitor() { return monitor_; }
  // Only for a statement whose effect is to write.
  Writer& writer() { return *writer_; }
  void set_writer(Writer& writer) {
    writer_ = &writer;
    context_.set_changing();
  }

  [[nodiscard]] bool has(std::string_view label) const { return find(label) != nullptr; }
  // How often a keyword or a placeholder was matched.
  [[nodiscard]] std::ptrdiff_t count(std::string_view label) const {
    return std::ranges::count(arguments_, label, &syntax::Argument::label);
  }
  [[nodiscard]] const syntax::Literal& literal(std::string_view label) const {
    return std::get<syntax::Literal>(argument(label).value);
  }
  [[nodiscard]] Span span(std::string_view label) const { return argument(label).span; }
  [[nodiscard]] std::string text(std::string_view label) const;
  [[nodiscard]] Text optional_text(std::string_view label) const;
  // Now, if it is absent.
  [[nodiscard]] Millis time(std::string_view label) const;
  // Whether a placeholder of a kind was given a set in brackets, and not a name.
  [[nodiscard]] bool is_set(std::string_view label) const {
    return std::holds_alternative<syntax::Set>(argument(label).value);
  }
  Key thing(std::string_view label);
  std::optional<Key> optional_thing(std::string_view label);
  // For a placeholder of a kind, where a set in brackets may hold any number.
  std::vector<Key> things(std::string_view label);
  [[nodiscard]] const syntax::Set& set(std::string_view label = "set") const;
  [[nodiscard]] const syntax::Question& question() const;
  [[nodiscard]] const ParsedStatement& statement() const;
  // Empty if they are absent.
  [[nodiscard]] Assignments fields(std::string_view label = "fields") const;

  [[nodiscard]] Text reason() const { return optional_text("reason"); }
  [[nodiscard]] Overwrite overwrite() const { return Overwrite{has("overwrite")}; }

  // A notice that is given only once the statement has succeeded.
  void report(std::string notice) { context_.report(std::move(notice)); }
  [[nodiscard]] const std::vector<std::string>& reports() const { return context_.reports(); }
  // A report that only says what the statement did, and warns of nothing.
  void confirm(const std::string& line) { report(confirmations_.emplace_back(line)); }
  [[nodiscard]] const std::vector<std::string>& confirmations() const { return confirmations_; }

 private:
  // A placeholder rather than a keyword, where both have the label.
  [[nodiscard]] const syntax::Argument* find(std::string_view label) const;
  [[nodiscard]] const syntax::Argument& argument(std::string_view label) const;
  void note_if_different_then(const syntax::Set& set, const std::vector<Key>& keys);

  Context& context_;
  std::span<const syntax::Argument> arguments_;
  Monitor& monitor_;
  Writer* writer_ = nullptr;
  std::vector<std::string> confirmations_;
};

}  // namespace stepstore
