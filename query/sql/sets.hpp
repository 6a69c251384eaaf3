#pragma once

#include <functional>
#include <span>
#include <vector>

#include "query/sql/origins.hpp"

namespace stepstore {

inline bool any_kind(const Kind& /*kind*/) { return true; }

// Compiles sets into selections of one statement, which must not outlive the compiler.
//
// A phrase such as `units in slot X` has two sides and a route between them, which can be walked either way.
// The compiler starts from the side that is known to be narrow, and keeps what the other side admits.
class SetCompiler {
 public:
  explicit SetCompiler(Context& context) : context_(context) {}
  SetCompiler(const SetCompiler&) = delete;
  SetCompiler& operator=(const SetCompiler&) = delete;

  // The finished answer, in the scope that the set states or else now. A name with no kind is of one that
  // `fits`.
  Things compile(const syntax::Set& set, const Fits& fits = any_kind);
  // The things of a kind for which a condition holds.
  Things compile_where(const Kind& kind, const syntax::Expression& condition, Scope scope);

  SqlStatement& statement() { return statement_; }

 private:
  struct Side;

  Selection fresh(Scope scope) { return {statement_, definitions_, scope}; }
  Side set(const syntax::Set& set, Scope scope, const Fits& fits);
  void combine(Things& left, const syntax::Word& operation, const Things& right);
  Side filtered(const syntax::Filtered& filtered, Scope scope, const Fits& fits);
  Side narrowed(Side side, const syntax::Expression& condition, Scope scope);
  Side path(const syntax::Path& path, Scope scope, const Fits& fits);
  Side phrase(const syntax::Path& first, std::span<const syntax::Relation> relations, Scope scope,
              const Fits& fits);
  std::optional<Things> trail_of_deleted(const Side& trail, const syntax::Path& path, Scope scope);
  Things near(const Side& left, std::span<const syntax::Relation> relations, Scope scope);
  Things related(Side left, const Route& route, Side right, Scope scope);
  Things select(Side side, Scope scope);
  void keep(Things& things, const Side& side);

  Context& context_;
  SqlStatement statement_;
  sql::Definitions definitions_;
};

// The time that a set states, or that its only bracket does. Null if there is none.
const syntax::Time* time_of(const syntax::Set& set);
// That time, or else now.
Scope scope_of(Context& context, const syntax::Set& set);

}  // namespace stepstore
