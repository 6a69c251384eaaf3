#pragma once

#include <fmt/format.h>

#include <utility>

#include "stepstore/error.hpp"

// The base holds what knows nothing of a store: text, time, quantities, digests and files. All code reports
// a failure by throwing an Error through this header, and speaks to its caller through a Monitor.
namespace stepstore {

template <typename... Args>
[[noreturn]] void fail(ErrorCode code, fmt::format_string<Args...> reason, Args&&... args) {
  throw Error(code, fmt::format(reason, std::forward<Args>(args)...));
}

template <typename... Args>
[[noreturn]] void fail_at(Span span, ErrorCode code, fmt::format_string<Args...> reason, Args&&... args) {
  throw Error(code, fmt::format(reason, std::forward<Args>(args)...), {}, span);
}

// Runs `work`, and points any error that has no place of its own at `span`.
template <typename Work>
decltype(auto) blame(Span span, Work&& work) {
  try {
    return std::forward<Work>(work)();
  } catch (const Error& error) {
    throw error.at(span);
  }
}

}  // namespace stepstore
