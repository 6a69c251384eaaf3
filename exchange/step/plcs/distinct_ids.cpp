#include "exchange/step/plcs/distinct_ids.hpp"

#include <fmt/format.h>

namespace stepstore::part21 {
namespace {

constexpr std::string_view kRepeatMark = "[no. ";

}  // namespace

// An id that looks numbered already is always given a number, so that it keeps its own.
std::string DistinctIds::distinct(const Text& id) {
  const std::string text = id.value_or("");
  const std::size_t count = ++counts_[text];
  return count == 1 && without_repeat_number(text) == text ? text
                                                           : fmt::format("{}{}{}]", text, kRepeatMark, count);
}

std::string_view without_repeat_number(std::string_view written) {
  const std::size_t mark = written.ends_with(']') ? written.rfind(kRepeatMark) : std::string_view::npos;
  if (mark == std::string_view::npos) return written;
  const bool is_number =
      written.find_first_not_of("0123456789", mark + kRepeatMark.size()) == written.size() - 1;
  return is_number ? written.substr(0, mark) : written;
}

}  // namespace stepstore::part21
