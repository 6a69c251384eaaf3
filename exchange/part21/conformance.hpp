#pragma once

#include <cstdint>
#include <functional>
#include <span>

#include "exchange/part21/findings.hpp"
#include "exchange/part21/graph.hpp"

// Whether instances are what the dictionary says they should be.
namespace stepstore::part21 {

// The number of parameters, and the form of each. It does not look at what a reference leads to.
void check_parameters(const Entity& entity, std::span<const Token> parameters, Place place,
                      Findings& findings);

// That each reference leads to an entity that its attribute admits. One that leads out of the graph is a
// fault only where `cannot_be` says that the instance of that number is not of that entity.
void check_references(const Graph& graph, const std::function<bool(std::uint64_t, const Entity&)>& cannot_be,
                      Findings& findings);

}  // namespace stepstore::part21
