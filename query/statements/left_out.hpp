#pragma once

#include <string_view>

#include "stepstore/error.hpp"

// The core is the library built without exchange/, and without each source that includes a header of it.
namespace stepstore {

#ifdef STEPSTORE_CORE
inline constexpr bool kIsCore = true;
#else
inline constexpr bool kIsCore = false;
#endif

// Whether a statement that begins with `verb`, in lower case, and goes on with `rest` needs exchange/.
bool needs_exchange(std::string_view verb, std::string_view rest);

// In the core, throws if the statement at `span` of `text` is one of those.
void refuse_if_left_out(std::string_view verb, std::string_view text, Span span);

}  // namespace stepstore
