#pragma once

#include <functional>
#include <optional>
#include <string>

#include "query/sql/fields.hpp"

namespace stepstore {

// Where a path starts, unless that is a bracket: with all things of a kind, narrowed by at most one of these.
struct Origin {
  const Kind* kind = nullptr;
  std::optional<Key> thing = {};
  std::vector<Key> categories = {};  // one word may stand for several, as for "pump" and "Pumps"
  Text shared_id = {};
  bool exact_id = false;
  InputNumber input = {};  // that `thing` is the value of
};

using Fits = std::function<bool(const Kind&)>;

// Whether the word is a category that something in this store has.
bool is_category(Context& context, const std::string& word);

// Looks the words and the name up. A name with no kind, or a word that is no kind and no category, may be of
// any kind that `fits`.
Origin find_origin(Context& context, const syntax::Start& start, const Fits& fits);

// The thing of that name, or all that share it as their id.
Origin named_origin(Context& context, const Kind& kind, const syntax::Literal& literal);

// Makes a fresh selection the origin's things.
void select_origin(const Origin& origin, Selection& selection);
// Keeps, of things of the right kind, those of the origin.
void keep_origin(Context& context, const Origin& origin, Things& things);

// Makes a fresh selection the things with one of these ids in any case, some perhaps twice.
void select_by_id(const Kind& kind, const std::vector<std::string>& ids, Selection& selection);

}  // namespace stepstore
