#include "query/sql/seek.hpp"

#include <algorithm>
#include <array>
#include <optional>
#include <span>

#include "query/sql/calculator.hpp"
#include "query/sql/origins.hpp"
#include "store/core/names.hpp"

namespace stepstore {
namespace {

using syntax::Expression;
using ExpressionForm = Expression::Form;

// A test whose field ends in something indexed, and the route to the things that have that.
struct Anchor {
  const Expression* test;
  const Kind* kind;
  Route route = {};
  const Attribute* property = nullptr;  // null for an id

  // The lower, the fewer things it is likely to find.
  [[nodiscard]] int rank() const { return property != nullptr ? 2 : kind->shares_ids ? 1 : 0; }
};

bool is_constant(Context& context, const Expression& expression) {
  if (expression.form == ExpressionForm::literal) return !context.is_null(expression.literals.front());
  return !expression.operands.empty() && expression.form != ExpressionForm::aggregate &&
         std::ranges::all_of(expression.operands,
                             [&](const Expression& part) { return is_constant(context, part); });
}

// The values that the test demands one of. Null if it is of another form.
const std::vector<syntax::Literal>* demanded(const Expression& test) {
  if (test.form == ExpressionForm::among) return &test.literals;
  const bool equals = test.word == "=" && test.operands.back().form == ExpressionForm::literal;
  return equals ? &test.operands.back().literals : nullptr;
}

std::optional<Anchor> anchor_of(Context& context, const Kind& start, const Expression& test) {
  constexpr std::array kTests{ExpressionForm::comparison, ExpressionForm::among, ExpressionForm::between,
                              ExpressionForm::like, ExpressionForm::exists};
  if (std::ranges::count(kTests, test.form) == 0 || test.operands.front().form != ExpressionForm::field)
    return std::nullopt;
  const auto constant = [&](const Expression& operand) { return is_constant(context, operand); };
  const syntax::Field& field = test.operands.front().field;
  if (field.time || !std::all_of(test.operands.begin() + 1, test.operands.end(), constant))
    return std::nullopt;

  Anchor anchor{&test, &start};
  for (const syntax::Move& move : field.moves) {
    const bool last = &move == &field.moves.back();
    if (last && move.word.text == "id") break;
    if (const Attribute* attribute = context.attribute(*anchor.kind, move.word.text)) {
      anchor.property = attribute;
      return last && !attribute->holders.empty() ? std::optional(anchor) : std::nullopt;
    }
    const Step* step = anchor.kind->step(move.word.text);
    if (step == nullptr || move.repeated || !step->route.reversible()) return std::nullopt;
    anchor.route = anchor.route / step->route;
    anchor.kind = &context.kind(step->target);
  }
  const Naming* naming = anchor.kind->naming;
  const bool by_id =
      naming != nullptr && naming->match == Naming::Match::id_or_name && anchor.kind->label == "id";
  return by_id && demanded(test) != nullptr ? std::optional(anchor) : std::nullopt;
}

void select_by_property(Context& context, const Anchor& anchor, Things& things) {
  const sql::Alias row = things.selection.join(sql::Word{anchor.property->holders});
  things.selection.set_key(sql::Column{row, "key"});
  const auto held = [&](const Expression& part) -> std::optional<Calculated> {
    if (part.form != ExpressionForm::field) return std::nullopt;
    return Calculated::of(*anchor.property, sql::Column{row, "value"});
  };
  things.selection.where(Calculator(context, things, held).condition(*anchor.test));
}

}  // namespace

Seek seek(Context& context, const Expression& condition, Things& things) {
  std::optional<Anchor> best;
  for (const Expression& part :
       condition.form == ExpressionForm::all ? std::span(condition.operands) : std::span(&condition, 1)) {
    std::optional<Anchor> anchor = anchor_of(context, *things.kind, part);
    if (anchor && (!best || anchor->rank() < best->rank())) best = std::move(anchor);
  }
  if (!best) return Seek::nothing;
  if (best->property != nullptr) {
    select_by_property(context, *best, things);
  } else {
    std::vector<std::string> ids;
    for (const syntax::Literal& id : context.items(*demanded(*best->test))) ids.push_back(context.text(id));
    select_by_id(*best->kind, ids, things.selection);
  }
  things.selection.follow(reversed(best->route));
  things.selection.finish();
  things.selection.follow(Hop{things.kind->table, "key", "key", things.kind->where});
  return best->rank() == 0 ? Seek::few : Seek::many;
}

}  // namespace stepstore
