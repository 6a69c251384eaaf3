#pragma once

#include <span>
#include <vector>

#include "exchange/part21/statement.hpp"
#include "store/dictionary/dictionary.hpp"

// Editions of a schema may give one name to different entities. The number of parameters tells which is
// meant.
namespace stepstore::part21 {

// If `parameters` are those of another edition's `entity`: the entity of `dictionary` that means the same,
// whose parameters are put in `arranged`. Otherwise null.
const Entity* from_other_edition(const Dictionary& dictionary, const Entity& entity,
                                 std::span<const Token> parameters, std::vector<Token>& arranged);

// The same for one of the entities of a complex instance, which all the `records` make up.
const Entity* part_from_other_edition(const Dictionary& dictionary, const Entity& part,
                                      std::span<const Token> records);

}  // namespace stepstore::part21
