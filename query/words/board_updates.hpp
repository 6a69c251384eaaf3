#pragma once

#include <vector>

#include "query/vocabulary/vocabulary.hpp"

// What `update`, `classify` and `delete` do to the things of boards.
namespace stepstore {

void update_board(Writer& writer, Key board, const Assignments& fields);
void update_component(Writer& writer, Key component, const Assignments& fields);
void update_feature(Writer& writer, Key feature, const Assignments& fields);
void update_area(Writer& writer, Key area, const Assignments& fields);
void update_obstacle(Writer& writer, Key obstacle, const Assignments& fields);
void update_restriction(Writer& writer, Key restriction, const Assignments& fields);
void update_group(Writer& writer, Key group, const Assignments& fields);
void update_requirement(Writer& writer, Key requirement, const Assignments& fields);

// A component has one category.
void classify_component(Writer& writer, Key component, std::string_view category);
void unclassify_component(Writer& writer, Key component, std::string_view category);

// A board goes with the part that it is.
std::vector<RowRef> board_erasure(Database& db, const Kind& kind, Key board);

}  // namespace stepstore
