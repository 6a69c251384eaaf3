#pragma once

#include <map>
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

// The time that a question is about.
struct Scope {
  Period period;  // one millisecond long for an instant
  bool instant = false;
  Period counted;  // where days and use are counted
};

// What one execution of a statement sees: the store, the parameters and the present instant.
class Context {
 public:
  Context(Connection& connection, const Vocabulary& vocabulary, EntityKinds& entities,
          const Parameters& parameters);

  Connection& connection() { return connection_; }
  Database& db() { return connection_.db(); }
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

  [[nodiscard]] Scope at(Millis instant) const;
  [[nodiscard]] Scope ever() const;
  [[nodiscard]] Scope scope(const syntax::Time& time) const;

 private:
  [[nodiscard]] const Value* parameter(const syntax::Literal& literal) const;

  Connection& connection_;
  const Vocabulary& vocabulary_;
  EntityKinds& entities_;
  const Parameters& parameters_;
  Millis now_;
  std::map<const Kind*, Properties> properties_;
  std::vector<std::string> reports_;
};

}  // namespace stepstore
