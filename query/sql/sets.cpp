#include "query/sql/sets.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "query/sql/calculator.hpp"
#include "query/sql/nearness.hpp"
#include "query/sql/seek.hpp"
#include "store/base/fail.hpp"
#include "store/base/suggest.hpp"
#include "store/base/text.hpp"
#include "store/core/describe.hpp"
#include "store/core/names.hpp"
#include "store/merge/deleted.hpp"

namespace stepstore {
namespace {

[[noreturn]] void fail_no_preposition(const Vocabulary& vocabulary, const Kind& left,
                                      const syntax::Word& word, const Kind& right) {
  std::vector<std::string> same_kinds;
  std::vector<std::string> same_left;
  for (const Preposition& preposition : vocabulary.prepositions) {
    if (preposition.left != left.name) continue;
    const std::string phrase =
        fmt::format("{} {}", preposition.word, vocabulary.singular(preposition.right)->plural);
    (preposition.right == right.name ? same_kinds : same_left).push_back(phrase);
  }
  const std::vector<std::string>& known = same_kinds.empty() ? same_left : same_kinds;
  std::string hint = known.empty() ? "" : fmt::format("{} can be {}", left.plural, alternatives(known));
  const Kind& unit = *vocabulary.singular("unit");
  if (vocabulary.preposition(left, "of", unit) != nullptr &&
      vocabulary.preposition(unit, word.text, right) != nullptr)
    hint += fmt::format("; or write {} of units {} ...", left.plural, word.text);
  throw Error(ErrorCode::invalid, fmt::format("{} are never {} {}", left.plural, word.text, right.plural),
              hint, word.span);
}

}  // namespace

// One side of a phrase. While it is only an origin, it can still serve either as the start or as a test.
struct SetCompiler::Side {
  const Kind* kind;
  std::optional<Origin> origin = {};
  std::optional<Things> things = {};
  bool narrow = false;  // comes from a few things that were named

  static Side of(Things things, bool narrow) { return {things.kind, {}, std::move(things), narrow}; }
};

Things SetCompiler::select(Side side, Scope scope) {
  if (side.things) return std::move(*side.things);
  Things things{side.kind, fresh(scope)};
  select_origin(*side.origin, things.selection);
  return things;
}

void SetCompiler::keep(Things& things, const Side& side) {
  things.kind = side.kind;
  if (side.origin) return keep_origin(context_, *side.origin, things);
  things.selection.meet(side.things->selection);
}

SetCompiler::Side SetCompiler::path(const syntax::Path& path, Scope scope, const Fits& fits) {
  const syntax::Start& start = path.start;
  const Fits start_fits = path.steps.empty() ? fits : [&](const Kind& kind) {
    return kind.step(path.steps.front().word.text) != nullptr;
  };
  Side side{nullptr};
  if (start.set) {
    side = set(*start.set, start.set->time ? context_.scope(*start.set->time) : scope, start_fits);
    if (start.set->time) {
      const bool narrow = side.narrow;
      side = Side::of(select(std::move(side), context_.scope(*start.set->time)), narrow);
      side.things->selection.finish();
      side.things->selection.change_scope(scope);
    }
  } else {
    const Origin origin = find_origin(context_, start, start_fits);
    side = {origin.kind, origin, {}, origin.thing.has_value()};
  }
  if (path.steps.empty()) return side;

  const bool narrow = side.narrow;
  Things things = select(std::move(side), scope);
  for (const syntax::Move& step : path.steps) take_step(context_, things, step);
  return Side::of(std::move(things), narrow);
}

// Walks from the left only where that is known to be the narrow end, and from the right otherwise.
Things SetCompiler::related(Side left, const Route& route, Side right, Scope scope) {
  if (!left.narrow || (right.narrow && !left.origin)) {
    Things things = select(std::move(right), scope);
    things.selection.drop("distance");
    things.selection.follow(reversed(route));
    keep(things, left);
    return things;
  }
  Things things = select(std::move(left), scope);
  const Kind* kind = things.kind;
  things.selection.carry("origin", things.selection.key());
  things.selection.follow(route);
  keep(things, right);
  things.selection.return_to("origin");
  things.kind = kind;
  return things;
}

Things SetCompiler::near(const Side& left, std::span<const syntax::Relation> relations, Scope scope) {
  const syntax::Relation& relation = relations.front();
  const auto require_position = [&](const Kind& kind, Span span) {
    if (!can_be_near(kind))
      fail_at(span, ErrorCode::invalid, "only locations and units are near anything, not {}", kind.plural);
  };
  require_position(*left.kind, relation.preposition.span);
  if (context_.quantity(*relation.radius, "a distance").unit.empty()) {
    throw Error(ErrorCode::invalid, "a distance needs a unit", "write, for instance, 50 km",
                relation.radius->span);
  }
  const double metres = context_.number(*relation.radius, "m", "a distance");
  if (metres < 0) fail_at(relation.radius->span, ErrorCode::invalid, "a distance is never negative");

  Things things{left.kind, fresh(scope)};
  if (relation.path) {
    Side centres = phrase(*relation.path, relations.subspan(1), scope, can_be_near);
    require_position(*centres.kind, relation.path->span);
    context_.depend_on_inputs();
    if (const auto& origin = centres.origin; origin && origin->thing && centres.kind->name == "location" &&
                                             !has_position(context_.db(), *origin->thing)) {
      fail_at(relation.path->span, ErrorCode::invalid,
              "{} has no coordinates, and nor has any place above it",
              describe_row(context_.db(), {"location", *origin->thing}));
    }
    things = select(std::move(centres), scope);
    go_near(*left.kind, metres, things);
  } else {
    const GeoPoint centre{context_.number(relation.point[0], "deg", "latitude"),
                          context_.number(relation.point[1], "deg", "longitude")};
    blame({relation.point[0].span.begin, relation.point[1].span.end}, [&] { require_on_earth(centre); });
    select_near(*left.kind, centre, metres, things.selection);
  }
  keep(things, left);
  return things;
}

// A thing that has been deleted is in no set, but its changes and its edits are. Null unless the path is the
// name of one.
std::optional<Things> SetCompiler::trail_of_deleted(const Side& trail, const syntax::Path& path,
                                                    Scope scope) {
  const syntax::Start& start = path.start;
  if (start.form != syntax::Start::Form::named || !path.steps.empty()) return std::nullopt;
  Database& db = context_.db();
  const Kind& kind = *context_.vocabulary().singular(start.word.text);
  const std::string name = context_.text(*start.name);
  if (!match_name(db, *kind.naming, name).keys.empty()) return std::nullopt;
  std::vector<Key> keys = blame(start.name->span, [&] { return deleted_things_called(db, kind.name, name); });
  if (keys.empty()) return std::nullopt;
  const bool of_changes = trail.kind->name == "change";
  if (of_changes) keys = changes_of_deleted(db, keys);
  Things things{trail.kind, fresh(scope)};
  const sql::Expr list = statement_.bind(fmt::format("[{}]", fmt::join(keys, ",")));
  things.selection.scan_query(sql::snippet("(SELECT value AS key FROM json_each(@))", {}, list));
  if (!of_changes) things.selection.follow(context_.kind("unit").step("edits")->route);
  keep(things, trail);
  return things;
}

SetCompiler::Side SetCompiler::phrase(const syntax::Path& first, std::span<const syntax::Relation> relations,
                                      Scope scope, const Fits& fits) {
  if (relations.empty()) return path(first, scope, fits);
  const syntax::Relation& relation = relations.front();
  const std::string& word = relation.preposition.text;
  Side left = path(first, scope, [&](const Kind& kind) {
    const auto begins = [&](const Preposition& known) {
      return known.left == kind.name && known.word == word;
    };
    return fits(kind) && std::ranges::any_of(context_.vocabulary().prepositions, begins);
  });
  if (relation.radius) return Side::of(near(left, relations, scope), false);
  if ((left.kind->name == "change" || left.kind->name == "edit") && word == "of" && relations.size() == 1) {
    if (std::optional<Things> trail = trail_of_deleted(left, *relation.path, scope))
      return Side::of(std::move(*trail), true);
  }

  Side right = phrase(*relation.path, relations.subspan(1), scope, [&](const Kind& kind) {
    return context_.vocabulary().preposition(*left.kind, word, kind) != nullptr;
  });
  const Preposition* preposition = context_.vocabulary().preposition(*left.kind, word, *right.kind);
  if (preposition == nullptr)
    fail_no_preposition(context_.vocabulary(), *left.kind, relation.preposition, *right.kind);
  const bool narrow = left.narrow;
  return Side::of(related(std::move(left), preposition->route, std::move(right), scope), narrow);
}

SetCompiler::Side SetCompiler::filtered(const syntax::Filtered& filtered, Scope scope, const Fits& fits) {
  Side side = phrase(filtered.path, filtered.relations, scope, fits);
  if (!filtered.condition) return side;
  return narrowed(std::move(side), *filtered.condition, scope);
}

SetCompiler::Side SetCompiler::narrowed(Side side, const syntax::Expression& condition, Scope scope) {
  if (side.origin && !side.narrow) {
    Things sought{side.kind, fresh(scope)};
    if (const Seek found = seek(context_, condition, sought); found != Seek::nothing) {
      keep_origin(context_, *side.origin, sought);
      side = Side::of(std::move(sought), found == Seek::few);
    }
  }
  const bool narrow = side.narrow;
  Things things = select(std::move(side), scope);
  things.selection.where(Calculator(context_, things).condition(condition));
  return Side::of(std::move(things), narrow);
}

void SetCompiler::combine(Things& left, const syntax::Word& operation, const Things& right) {
  if (left.kind != right.kind) {
    fail_at(operation.span, ErrorCode::invalid, "{} joins things of one kind, not {} and {}", operation.text,
            left.kind->plural, right.kind->plural);
  }
  left.selection.finish();
  const sql::Alias others = right.selection.define_keys();
  if (operation.text != "union") {
    const std::string_view among = operation.text == "except" ? "NOT IN" : "IN";
    return left.selection.where(sql::binary(sql::unindexed(left.selection.key()), among, others));
  }
  const auto keys_of = [](sql::Alias set) {
    return sql::Select{.columns = {sql::Word{"key"}}, .from = {{set}}};
  };
  sql::Select both = keys_of(left.selection.define_keys());
  both.unions = {keys_of(others)};
  left.selection = fresh(left.selection.scope());
  left.selection.scan_query(sql::subquery(std::move(both)));
}

SetCompiler::Side SetCompiler::set(const syntax::Set& set, Scope scope, const Fits& fits) {
  Side first = filtered(set.operands.front(), scope, fits);
  if (set.operands.size() == 1) return first;
  bool narrow = first.narrow;
  Things things = select(std::move(first), scope);
  const Fits same_kind = [&](const Kind& kind) { return &kind == things.kind; };
  for (const syntax::Filtered& operand : std::span(set.operands).subspan(1)) {
    Side next = filtered(operand, scope, same_kind);
    if (operand.joined_by.text == "union") narrow = narrow && next.narrow;
    combine(things, operand.joined_by, select(std::move(next), scope));
  }
  return Side::of(std::move(things), narrow);
}

Things SetCompiler::compile(const syntax::Set& whole, const Fits& fits) {
  const Scope scope = scope_of(context_, whole);
  Things things = select(set(whole, scope, fits), scope);
  things.selection.finish();
  return things;
}

Things SetCompiler::compile_where(const Kind& kind, const syntax::Expression& condition, Scope scope) {
  return select(narrowed({&kind, Origin{&kind}}, condition, scope), scope);
}

const syntax::Time* time_of(const syntax::Set& set) {
  if (set.time) return &*set.time;
  const syntax::Filtered& first = set.operands.front();
  const bool only_a_bracket = set.operands.size() == 1 && first.path.start.set && first.path.steps.empty() &&
                              first.relations.empty() && !first.condition;
  return only_a_bracket ? time_of(*first.path.start.set) : nullptr;
}

Scope scope_of(Context& context, const syntax::Set& set) {
  const syntax::Time* time = time_of(set);
  return time != nullptr ? context.scope(*time) : context.present();
}

}  // namespace stepstore
