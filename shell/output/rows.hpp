#pragma once

#include <cstddef>
#include <utility>
#include <vector>

#include "stepstore/stepstore.hpp"
#include "terminal/signals.hpp"

// From a result to bytes. A format (`formats.hpp`) or a picture reads the Rows and writes to a Sink, which
// is the screen, a pager, a pipe or a file. Notices and errors go apart from the rows, through
// `messages.hpp`.
namespace stepstore::shell {

using Row = std::vector<Value>;

// A result on its way out. The first row is read at once, so that a statement which fails there has printed
// nothing.
class Rows {
 public:
  explicit Rows(Result result) : result_(std::move(result)), any_(result_.next()) {}

  [[nodiscard]] Shape shape() const { return result_.shape(); }
  [[nodiscard]] const std::vector<Column>& columns() const { return result_.columns(); }
  [[nodiscard]] const TimelineFrame* timeline_frame() const { return result_.timeline_frame(); }
  [[nodiscard]] bool any() const { return any_; }
  // How many rows `next` has given.
  [[nodiscard]] std::size_t count() const { return count_; }

  // Null after the last row. A row is valid until the next call.
  const Row* next() {
    throw_if_signalled();
    if (!ended_) ended_ = count_ == 0 ? !any_ : !result_.next();
    if (ended_) return nullptr;
    ++count_;
    return &result_.row();
  }

 private:
  Result result_;
  bool any_;
  bool ended_ = false;
  std::size_t count_ = 0;
};

}  // namespace stepstore::shell
