#pragma once

#include <cstdio>
#include <string>
#include <string_view>

#include "output/screen.hpp"
#include "output/spool.hpp"

namespace stepstore::shell {

// Thrown when whoever read the output has gone, as `head` does.
struct PipeClosed {};
// Thrown when the user leaves the pager before the end.
struct PagerClosed {};

// Where the output of one statement goes. With `may_page`, output that is taller than the terminal goes
// through the pager. A failure to write is an Error.
//
// An answer holds a lock on the store until its last row has been read. So nothing waits for the reader
// before `finish`: what the reader is not ready for is spooled.
class Sink {
 public:
  Sink(int descriptor, bool may_page);
  Sink(const Sink&) = delete;
  Sink& operator=(const Sink&) = delete;
  ~Sink();

  [[nodiscard]] const Screen& screen() const { return screen_; }

  void write(std::string_view text);
  void line(std::string_view text);
  // Writes what is held, and waits for the pager.
  void finish();

 private:
  void start_pager();
  void flush();
  enum class Wait : bool { no, yes };
  void drain(Wait wait);

  int descriptor_;
  Screen screen_;
  bool deciding_;  // whether to page: until then nothing is written
  std::size_t lines_ = 0;
  std::FILE* pager_ = nullptr;
  std::string held_;
  Spool spool_;
};

}  // namespace stepstore::shell
