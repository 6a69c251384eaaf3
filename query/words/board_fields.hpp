#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "query/arguments/assignments.hpp"
#include "store/model/placement/requirements.hpp"

// What the fields of a `with` mean on a board. `add` and `update` share these.
namespace stepstore {

// From rect(...), circle(...) or polygon(...), and valid. Empty if the field is absent or null.
placement::Outline outline_from(const Assignments& fields);

// Refuses it beside an outline.
bool is_whole_side(const Assignments& fields);

// Null if it is absent.
std::optional<placement::Side> side_from(const Assignments& fields, bool may_be_both);
Text category_from(const Assignments& fields);

// The things of a set that are on `board`, or on no board at all. Others are passed over with a notice, so
// that `components where ...` means those of the board in hand.
std::vector<RowRef> things_on_board(Writer& writer, Context& context, const syntax::Set& set, Key board,
                                    const std::vector<std::string_view>& kinds);
// Components or their features: a set, or names of components.
std::vector<RowRef> members_from(Writer& writer, const Assignments& fields, std::string_view field,
                                 Key board);

// `requirement`: a set, or ids that are added if they are new. Gives each the `basis`, if there is one. With
// no `requirement`, the result is `present`, or if that is empty one implied by `stem`.
std::vector<Key> requirements_from(Writer& writer, const Assignments& fields, Key board,
                                   std::string_view stem, std::vector<Key> present = {});
// Does nothing if `basis` is absent.
void apply_basis(Writer& writer, const Assignments& fields, Key requirement);

const std::vector<std::string_view>& restriction_fields();
bool has_restriction_fields(const Assignments& fields);
Key add_restriction_from(Writer& writer, Key area, const Assignments& fields);

const std::vector<std::string_view>& spacing_fields();
// Sets the fields that are given, and keeps the rest of a spacing that is there.
void apply_spacing(Writer& writer, const Assignments& fields, Key requirement);

// Throws if another thing of the same owner and table has the id of `thing`.
void refuse_twin(Database& db, RowRef thing);

}  // namespace stepstore
