#pragma once

#include <atomic>
#include <chrono>
#include <exception>
#include <memory>
#include <string>
#include <vector>

#include "query/sql/answer.hpp"
#include "query/sql/context.hpp"
#include "query/statements/parser.hpp"

// The language. A Session parses a statement (`syntax/`), finds its form (`statements/`), and runs that
// form's handler in a transaction that suits its effect. A question becomes one SQL statement (`sql/`), from
// the words that `words/` declares.
namespace stepstore {

class Call;

// An answer that is being read.
struct Cursor {
  Answer answer;
  Row row;
  // One row is always fetched ahead, so that an answer holds no lock once its last row has been given out.
  Row next_row;
  bool has_next = false;
  std::exception_ptr failure;  // met while fetching ahead
  std::chrono::steady_clock::time_point deadline;
  std::string confirmation;
};

// Runs statements on one store, within its access mode and its time limit.
class Session final : private Monitor {
 public:
  Session(const std::string& path, Options options);

  std::shared_ptr<Cursor> run(const ParsedStatement& statement, const Parameters& parameters);
  std::shared_ptr<Cursor> run_sql(std::string_view sql);
  bool advance(Cursor& cursor);

  // Forgets an earlier `cancel`, and starts the clock.
  void start();
  void cancel() noexcept { cancelled_ = true; }
  void set_autocommit(bool on) noexcept { autocommit_ = on; }
  void set_quiet(bool on) noexcept { quiet_ = on; }
  // Rolls back an open group.
  void close() noexcept;

  Connection& connection() { return connection_; }
  EntityKinds& entities() { return entities_; }

 private:
  void notice(std::string_view text) override;
  void progress(std::string_view task, std::uint64_t done, std::uint64_t total) override;
  void stop_if_cancelled() const;

  void require_access(Effect effect) const;
  std::shared_ptr<Cursor> perform(const ParsedStatement& statement, const Parameters& parameters, Call& call);
  Answer write(const StatementForm& form, std::string_view summary, Call& call, bool& had_effect);
  std::shared_ptr<Cursor> open(Answer answer);
  void read_out_cursors();

  Options options_;
  std::atomic<bool> cancelled_ = false;
  std::chrono::steady_clock::time_point deadline_ = std::chrono::steady_clock::time_point::max();
  bool running_ = false;
  bool autocommit_ = true;
  bool quiet_ = false;
  bool hushed_ = false;
  Connection connection_;
  EntityKinds entities_;
  std::vector<std::weak_ptr<Cursor>> cursors_;
};

}  // namespace stepstore
