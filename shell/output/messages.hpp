#pragma once

#include <chrono>
#include <string_view>

#include "output/screen.hpp"
#include "stepstore/stepstore.hpp"

namespace stepstore::shell {

// All that goes to standard error.
class Messages {
 public:
  void notice(std::string_view text);
  // Takes what Error::render gives, and wraps it to fit a terminal.
  void error(std::string_view rendered);

  // Progress shows on a terminal only, on one line, once a statement has run for a noticeable time.
  void start_statement();
  void progress(const Progress& progress);
  void erase_progress();

 private:
  std::chrono::steady_clock::time_point next_progress_;
  bool progress_shown_ = false;
};

}  // namespace stepstore::shell
