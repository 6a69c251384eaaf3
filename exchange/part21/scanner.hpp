#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <string_view>

#include "exchange/part21/statement.hpp"
#include "store/base/files.hpp"

namespace stepstore::part21 {

// How far into a file `ISO-10303-21;` may stand.
inline constexpr std::size_t kHeadBytes = 1 << 16;
inline constexpr std::size_t kWindowBytes = 2 * kHeadBytes;

inline constexpr std::string_view kLastWord = "END-ISO-10303-21";

// Whether the statement is this keyword, in any case.
bool is_word(const Statement& statement, std::string_view word);

// The offset of `ISO-10303-21;` in the first bytes of a file, or npos.
std::size_t find_start(std::string_view head);

struct SyntaxError {
  Place place;
  std::string reason;
  bool past_limit = false;
  bool at_end = false;  // nothing is left to read
};

// The statements of a file, through a window that holds kWindowBytes or the longest statement.
class Scanner {
 public:
  // `source` must outlive it.
  explicit Scanner(ByteSource& source);
  ~Scanner();

  // Moves to `ISO-10303-21;` and returns what stood before it. Throws SyntaxError if there is none.
  std::string start();
  // Valid until the next call. After a SyntaxError, the next call goes on at the following instance.
  const Statement& next();
  // Reads to the end of the source. Returns the first bytes of what is left after any white space.
  std::string finish();

  [[nodiscard]] std::uint64_t line() const;

 private:
  class State;
  std::unique_ptr<State> state_;
};

// For a second look at a file: visits each statement that has no syntax error, up to the last.
void each_sound_statement(ByteSource& source, const std::function<void(const Statement&)>& visit);

}  // namespace stepstore::part21
