#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "query/syntax/tree.hpp"
#include "store/base/fail.hpp"
#include "store/db/cell.hpp"

namespace stepstore {

class Context;
struct Kind;

// The fields of a `with`. An accessor gives null for a field that is absent or set to null, and throws at the
// value if it is of another type.
class Assignments {
 public:
  // Refuses a field that is given twice.
  Assignments(Context& context, std::span<const syntax::Assignment> all);

  [[nodiscard]] Context& context() const { return *context_; }
  [[nodiscard]] std::span<const syntax::Assignment> all() const { return all_; }
  // Refuses any other field, with the nearest of these. `kind` is that of the thing whose fields they are.
  void allow(const std::vector<std::string_view>& fields, const Kind* kind = nullptr) const;

  [[nodiscard]] bool has(std::string_view field) const { return term(field) != nullptr; }
  [[nodiscard]] bool is_set(std::string_view field) const;
  // Null if it is absent.
  [[nodiscard]] const syntax::Term* term(std::string_view field) const;

  [[nodiscard]] Text text(std::string_view field) const;
  [[nodiscard]] std::optional<bool> boolean(std::string_view field) const;
  [[nodiscard]] std::optional<std::int64_t> whole_number(std::string_view field) const;
  // Converted to `unit`; a plain number if that is empty.
  [[nodiscard]] std::optional<double> number(std::string_view field, std::string_view unit = {}) const;
  // In the unit given, which must measure what `unit` does. A bare number is in `unit`.
  [[nodiscard]] std::optional<Quantity> quantity(std::string_view field, std::string_view unit) const;
  [[nodiscard]] std::optional<Millis> instant(std::string_view field) const;
  // One value or a list of them.
  [[nodiscard]] std::vector<std::string> texts(std::string_view field) const;
  // The items of a list, each of `size` literals. `example` shows one in the error.
  [[nodiscard]] std::span<const std::vector<syntax::Literal>> tuples(std::string_view field, std::size_t size,
                                                                     std::string_view example) const;
  // Things of a kind: a name, a list of names, or a set in brackets.
  [[nodiscard]] std::vector<Key> things(std::string_view field, std::string_view kind) const;
  [[nodiscard]] std::optional<Key> thing(std::string_view field, std::string_view kind) const;

  // As in `fields.required(fields.text("code"), "code")`.
  template <typename T>
  T required(std::optional<T> value, std::string_view field) const {
    if (!value) fail_missing(field);
    return std::move(*value);
  }

  // Runs `work`, and points its errors at the field's value.
  template <typename Work>
  decltype(auto) blamed(std::string_view field, Work&& work) const {
    return has(field) ? blame(term(field)->span, work) : work();
  }

 private:
  [[nodiscard]] const syntax::Literal* literal(std::string_view field) const;
  [[noreturn]] void fail_missing(std::string_view field) const;

  Context* context_;
  std::span<const syntax::Assignment> all_;
};

}  // namespace stepstore
