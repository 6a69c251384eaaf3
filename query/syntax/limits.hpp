#pragma once

#include <cstddef>

namespace stepstore::syntax {

inline constexpr std::size_t kMaxStatementBytes = 1 << 20;
inline constexpr std::size_t kMaxBracketDepth = 20;
// The starts and steps of all paths in one statement, and apart from those the steps of one field.
inline constexpr std::size_t kMaxSteps = 100;
inline constexpr std::size_t kMaxOperators = 200;  // + - * and / in one statement

}  // namespace stepstore::syntax
