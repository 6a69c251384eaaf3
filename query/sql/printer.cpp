#include "query/sql/printer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "store/base/fail.hpp"

namespace stepstore::sql {
namespace {

// A shared node is printed wherever it is used, so a small tree can stand for a huge text.
constexpr std::size_t kMaxSqlBytes = 16 << 20;
constexpr std::size_t kUsualSqlBytes = 2048;

// How tightly an operator holds its operands, the loosest first.
enum class Binding { none, either, both, comparison, sum, product, sign, whole };

constexpr auto kBindings = std::to_array<std::pair<std::string_view, Binding>>({{"=", Binding::comparison},
                                                                                {",", Binding::none},
                                                                                {"DESC", Binding::none},
                                                                                {"DISTINCT", Binding::none},
                                                                                {"OR", Binding::either},
                                                                                {"AND", Binding::both},
                                                                                {"+", Binding::sum},
                                                                                {"-", Binding::sum},
                                                                                {"*", Binding::product},
                                                                                {"/", Binding::product}});

Binding binding_of(const Operation& operation) {
  if (operation.notation == Operation::Notation::call) return Binding::whole;
  const auto found =
      std::ranges::find(kBindings, operation.name, [](const auto& entry) { return entry.first; });
  const Binding binding = found == kBindings.end() ? Binding::comparison : found->second;
  return operation.notation == Operation::Notation::prefix && binding != Binding::none ? Binding::sign
                                                                                       : binding;
}

Binding binding_of(const Expr& expr) {
  if (const auto* operation = std::get_if<std::shared_ptr<const Operation>>(&expr))
    return binding_of(**operation);
  const auto* snippet = std::get_if<std::shared_ptr<const Snippet>>(&expr);
  return snippet != nullptr && (*snippet)->text.find(' ') != std::string_view::npos ? Binding::either
                                                                                    : Binding::whole;
}

class Printer {
 public:
  Printer() { text_.reserve(kUsualSqlBytes); }

  std::string take() { return std::move(text_); }

  void write(const Select& select) {
    list("WITH RECURSIVE\n", select.with, ",\n");
    list(select.with.empty() ? "SELECT " : "\nSELECT ", select.columns, ", ");
    for (const Source& source : select.from) {
      text_ += &source == select.from.data() ? "\nFROM " : source.optional ? "\nLEFT JOIN " : "\nCROSS JOIN ";
      write(source);
    }
    for (const Expr& condition : select.where) {
      text_ += &condition == select.where.data() ? "\nWHERE " : "\n  AND ";
      operand(condition, Binding::both);
    }
    list("\nGROUP BY ", select.group_by, ", ");
    clause("\nHAVING ", select.having);
    list("\nUNION ", select.unions, "\nUNION ");
    list("\nORDER BY ", select.order_by, ", ");
    clause("\nLIMIT ", select.limit);
  }

 private:
  template <typename Item>
  void list(std::string_view opening, const std::vector<Item>& items, std::string_view separator) {
    for (const Item& item : items) {
      text_ += &item == items.data() ? opening : separator;
      write(item);
    }
  }

  void clause(std::string_view opening, const Expr& expr) {
    if (expr.empty()) return;
    text_ += opening;
    write(expr);
  }

  // In brackets if it binds less tightly than `least`.
  void operand(const Expr& expr, Binding least) {
    const Binding own = binding_of(expr);
    const bool bracketed = own != Binding::none && own < least;
    if (bracketed) text_ += '(';
    write(expr);
    if (bracketed) text_ += ')';
  }

  void write(const Expr& expr) {
    if (text_.size() > kMaxSqlBytes)
      throw Error(ErrorCode::limit, "the question is too complex", "ask it in parts");
    std::visit([this](const auto& node) { this->write(node); }, static_cast<const Expr::variant&>(expr));
  }

  static void write(std::monostate /*nothing*/) { fail(ErrorCode::internal, "a piece of SQL is missing"); }
  void write(std::string_view name) { text_ += name; }
  void write(Word word) { text_ += word.text; }

  void write(std::int64_t number) {
    const fmt::format_int digits(number);
    text_.append(digits.data(), digits.size());
  }

  void write(Alias alias) {
    text_ += alias.letter;
    write(std::int64_t{alias.number});
  }

  void write(const Column& column) {
    write(column.row);
    text_.append(1, '.').append(column.name);
  }

  void write(Parameter parameter) {
    text_ += '?';
    write(static_cast<std::int64_t>(parameter.number));
  }

  void write(const std::shared_ptr<const Select>& select) {
    text_ += '(';
    write(*select);
    text_ += ')';
  }

  void write(const std::shared_ptr<const Operation>& operation) {
    const auto& [notation, name, operands] = *operation;
    if (notation == Operation::Notation::call) {
      text_.append(name).append(1, '(');
      list("", operands, ", ");
      text_ += ')';
      return;
    }
    const Binding own = binding_of(*operation);
    const auto tighter = static_cast<Binding>(static_cast<int>(own) + 1);
    if (notation == Operation::Notation::prefix) text_.append(name).append(name.size() > 1 ? " " : "");
    for (const Expr& expr : operands) {
      const bool first = &expr == operands.data();
      if (!first) text_.append(name == "," ? "" : " ").append(name).append(1, ' ');
      operand(expr, first && (own == Binding::sum || own == Binding::product) ? own : tighter);
    }
    if (notation == Operation::Notation::postfix) text_.append(1, ' ').append(name);
  }

  void write(const std::shared_ptr<const Snippet>& snippet) {
    const auto is_sign = [](char c) { return c == '$' || c == '@' || c == '{'; };
    for (std::string_view rest = snippet->text; !rest.empty();) {
      const auto plain = static_cast<std::size_t>(std::ranges::find_if(rest, is_sign) - rest.begin());
      text_ += rest.substr(0, plain);
      rest.remove_prefix(plain);
      if (!rest.empty()) rest.remove_prefix(fill_in(*snippet, rest));
    }
  }

  // Writes what the sign or mark at the start of `rest` stands for, and returns its length.
  std::size_t fill_in(const Snippet& snippet, std::string_view rest) {
    for (const auto& [mark, value] : snippet.marks) {
      if (!rest.starts_with(mark)) continue;
      operand(value, Binding::whole);
      return mark.size();
    }
    if (rest.front() == '$') write(snippet.row);
    if (rest.front() == '@') operand(snippet.key, Binding::whole);
    if (rest.front() == '{') text_ += '{';
    return 1;
  }

  void write(const Source& source) {
    write(source.table);
    if (source.row.number != 0) clause(" AS ", source.row);
    clause(" ON ", source.on);
  }

  void write(const Definition& definition) {
    write(definition.name);
    list(" (", definition.columns, ", ");
    clause(definition.materialized ? ") AS MATERIALIZED " : ") AS ", definition.query);
  }

  std::string text_;
};

}  // namespace

std::string print(const Select& select) {
  Printer printer;
  printer.write(select);
  return printer.take();
}

}  // namespace stepstore::sql
