#pragma once

#include <map>
#include <string>
#include <vector>

#include "query/sql/calculator.hpp"

namespace stepstore {

// The select, group by, having and order by of a question, over things that are finished.
//
// If any of these has an aggregate, or there is a group by, each row is a group. Every column without an
// aggregate then groups the rows, and so does a field that stands beside an aggregate in a column.
class Presentation {
 public:
  Presentation(Context& context, Things& things, const syntax::Question& question);

  [[nodiscard]] sql::Select select() const;
  [[nodiscard]] const std::vector<Column>& output() const { return output_; }
  // For each column, whether it is a list even when it has one value.
  [[nodiscard]] const std::vector<bool>& lists() const { return lists_; }
  [[nodiscard]] bool is_grouped() const { return grouped_; }
  // Whether there is one row, for all things together.
  [[nodiscard]] bool is_total() const { return grouped_ && groups_.empty(); }

 private:
  using Expression = syntax::Expression;
  struct Group {
    Expression expression;
    Calculator::Group sql;
  };

  [[nodiscard]] std::vector<syntax::Column> chosen_columns() const;
  // With the selected column in place of each word that is its title.
  [[nodiscard]] Expression with_titles(Expression expression) const;
  Calculated group_by(const Expression& expression);
  // `use` names the clause, which may then mention only what is grouped by. Otherwise a field becomes a
  // group.
  Calculator over_groups(std::string_view use = {});
  void add_column(const syntax::Column& column);
  void add_having(const Expression& condition);
  sql::Expr order_key(const Expression& expression);
  [[nodiscard]] sql::Expr sort_key(const sql::Expr& value) const;
  void settle_order();
  void note_miscounts();
  void note_miscount(const Expression& grouped, const Expression& sum);

  Context& context_;
  Things& things_;
  const syntax::Question& question_;
  std::vector<syntax::Column> columns_;
  std::vector<std::string> formulas_;  // of those columns
  bool grouped_ = false;
  std::vector<Column> output_;
  std::vector<bool> lists_;
  sql::Exprs selected_;
  std::vector<Group> groups_;
  std::map<std::string, std::size_t> group_numbers_;  // by formula
  std::vector<Expression> sums_;                      // the aggregates that add up values
  sql::Expr having_;
  sql::Exprs order_;
};

}  // namespace stepstore
