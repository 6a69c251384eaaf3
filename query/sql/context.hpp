#pragma once

#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "query/syntax/tree.hpp"
#include "query/vocabulary/entities.hpp"
#include "stepstore/stepstore.hpp"
#include "store/base/time.hpp"
#include "store/connection.hpp"

namespace stepstore {

struct KeptSql;

// A name or an instant that a question's SQL has only as the value of parameters. See kept_sql.hpp.
struct Input {
  const Kind* kind;  // of the thing that is named; null for an instant
  syntax::Literal literal;
  std::int64_t value;  // the thing's key, or the instant
};
// The place of an Input among those of its Context.
using InputNumber = std::optional<std::size_t>;

// The time that a question is about.
struct Scope {
  Period period;  // one millisecond long for an instant
  bool instant = false;
  Period counted;          // where days and use are counted
  InputNumber input = {};  // that all its bounds follow, but for the open ones
};

// What the compiler has seen that may earn a notice, once it is known whether the answer is empty.
struct Clues {
  // Text that a condition compares an attribute with.
  struct Sought {
    const Kind* kind;
    std::string_view attribute;
    syntax::Literal literal;
    bool required;  // nothing passes unless it matches
  };
  std::vector<Sought> sought;
  bool tests_history = false;  // a condition counts records such as stays, or demands that there be none

  [[nodiscard]] bool empty() const { return sought.empty() && !tests_history; }
};

// What one execution of a statement sees: the store, the parameters and the present instant.
class Context {
 public:
  Context(Connection& connection, const Vocabulary& vocabulary, EntityKinds& entities,
          const Parameters& parameters);

  // The same statement on the store as it was at `then`, which `past` holds.
  [[nodiscard]] Context looking_back(Database& past, Millis then) const;
  // For the questions that a notice asks of its own accord, and which earn none.
  [[nodiscard]] Context aside() const;
  // For questions that the program itself has worded, in which the word of a kind is always that kind.
  [[nodiscard]] Context internal() const;
  [[nodiscard]] bool is_internal() const { return source_.empty(); }
  [[nodiscard]] bool is_aside() const { return aside_; }

  Connection& connection() { return connection_; }
  Database& db() { return past_ != nullptr ? *past_ : connection_.db(); }
  [[nodiscard]] Millis now() const { return now_; }

  [[nodiscard]] const Vocabulary& vocabulary() const { return vocabulary_; }
  // A kind by its singular, or by "entities of" and an entity.
  const Kind& kind(std::string_view name);
  EntityKinds& entities() { return entities_; }
  // The attributes of `kind` that this store has declared.
  std::span<const Attribute> properties(const Kind& kind);
  // One of the kind's own, or else such a property. Null if there is neither.
  const Attribute* attribute(const Kind& kind, std::string_view word);

  // A notice that is given once, and only when the statement has succeeded.
  void report(std::string notice);
  [[nodiscard]] const std::vector<std::string>& reports() const { return reports_; }
  Clues& clues() { return clues_; }
  // Whether the statement changes the store.
  [[nodiscard]] bool changing() const { return changing_; }
  void set_changing() { changing_ = true; }

  // The statement's text, which must outlive this, and where in its script that begins.
  void set_source(std::string_view text, std::size_t begin);
  [[nodiscard]] std::string_view source(Span span) const;
  // The statement with `words` in place of `span`, on one line.
  [[nodiscard]] std::string reworded(Span span, std::string_view words) const;

  // The value of a literal or a parameter. Each throws at the literal if it is of another type; `what`
  // names the thing that it is a value of.
  [[nodiscard]] bool is_null(const syntax::Literal& literal) const;
  [[nodiscard]] std::string text(const syntax::Literal& literal) const;
  [[nodiscard]] bool boolean(const syntax::Literal& literal, std::string_view what) const;
  [[nodiscard]] Quantity quantity(const syntax::Literal& literal, std::string_view what) const;
  // In `unit`, which a bare number is in already; a plain number if that is empty.
  [[nodiscard]] double number(const syntax::Literal& literal, std::string_view unit,
                              std::string_view what) const;
  [[nodiscard]] std::int64_t whole_number(const syntax::Literal& literal, std::string_view what) const;
  [[nodiscard]] Millis instant(const syntax::Literal& literal) const;
  // The day, month or year that a literal names. Null for an instant with a time of day.
  [[nodiscard]] std::optional<Period> calendar_period(const syntax::Literal& literal) const;
  // What a literal is when nothing beside it says.
  [[nodiscard]] Type type_of(const syntax::Literal& literal) const;
  // These literals, with the items of a list in place of a parameter that is bound to one.
  [[nodiscard]] std::vector<syntax::Literal> items(std::span<const syntax::Literal> literals) const;

  [[nodiscard]] Scope at(Millis instant) const;
  [[nodiscard]] Scope present() const;
  [[nodiscard]] Scope ever() const;
  [[nodiscard]] Scope scope(const syntax::Time& time) const;

  // Runs `look_up`, which gives the value of `literal` or null, and makes that an Input.
  template <typename LookUp>
  InputNumber add_input(const Kind* kind, const syntax::Literal& literal, LookUp look_up) const {
    const bool only_inputs = only_inputs_;
    const std::optional<std::int64_t> value = look_up();
    if (!value) return std::nullopt;
    only_inputs_ = only_inputs;
    inputs_.push_back({kind, literal, *value});
    return inputs_.size() - 1;
  }
  // Says that the SQL or its notices rest on what the Inputs are this time.
  void depend_on_inputs() const { only_inputs_ = false; }
  // Those since the last call. Null if a parameter or the clock has been read in any other way.
  std::optional<std::vector<Input>> take_inputs();
  // Where the statement keeps its SQL from one execution to the next, if it does.
  std::shared_ptr<KeptSql>* kept_sql = nullptr;
  // What is true while notices from SQL functions are to be dropped, if they are heard at all.
  bool* hushed = nullptr;

 private:
  [[nodiscard]] Scope at(const syntax::Literal& literal) const;
  [[nodiscard]] const Value* parameter(const syntax::Literal& literal) const;

  Connection& connection_;
  const Vocabulary& vocabulary_;
  EntityKinds& entities_;
  const Parameters& parameters_;
  Millis now_;
  Database* past_ = nullptr;
  bool aside_ = false;
  bool changing_ = false;
  std::string_view source_;
  std::size_t source_begin_ = 0;
  Clues clues_;
  mutable std::vector<Input> inputs_;
  mutable bool only_inputs_ = true;
  std::map<const Kind*, Properties> properties_;
  std::vector<std::string> reports_;
};

}  // namespace stepstore
