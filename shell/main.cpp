#include <csignal>
#include <new>

#ifdef __GLIBC__
#include <malloc.h>
#endif

#ifdef STEPSTORE_SYSTEM_SQLITE
#include <sqlite3.h>
#endif

#include "interactive/conversation.hpp"
#include "interpreter/arguments.hpp"
#include "interpreter/commands.hpp"
#include "interpreter/interpreter.hpp"
#include "interpreter/session.hpp"
#include "terminal/signals.hpp"

namespace stepstore::shell {
namespace {

enum Status { kSuccess = 0, kError = 1, kWrongUsage = 2, kProblemsFound = 3 };

// SQLite takes some 90 kB for each temporary table of a statement, and frees it at the end. glibc would hand
// that back to the kernel every time, which makes a small question four times slower.
void keep_freed_memory() {
#ifdef __GLIBC__
  ::mallopt(M_MMAP_THRESHOLD, 1 << 20);
  ::mallopt(M_TRIM_THRESHOLD, 2 << 20);
#endif
}

// The system's SQLite takes a lock at each allocation to count it, and this program never asks for the count.
void stop_counting_memory() {
#ifdef STEPSTORE_SYSTEM_SQLITE
  sqlite3_config(SQLITE_CONFIG_MEMSTATUS, 0);
#endif
}

Status run_batch(Session& session, const std::optional<std::string>& statements) {
  try {
    if (statements) {
      Interpreter interpreter(session, Origin::command_line);
      interpreter.feed(*statements);
      interpreter.finish();
    } else {
      run_script(session, STDIN_FILENO);
    }
  } catch (const Quit&) {
    // The script ends here.
  } catch (const Failed& failure) {
    session.messages().error(failure.rendered);
    return kError;
  }
  if (session.store().in_transaction()) {
    throw Error(ErrorCode::invalid, "`begin` has no `commit`, so the changes since then were rolled back",
                "end the group with `commit`");
  }
  return session.found_problems() ? kProblemsFound : kSuccess;
}

Status run(const Arguments& arguments) {
  if (arguments.help || arguments.version) {
    Sink sink(STDOUT_FILENO, false);
    sink.write(arguments.help ? std::string(usage()) : fmt::format("stepstore {}\n", version()));
    sink.finish();
    return kSuccess;
  }
  const bool interactive = !arguments.statements && ::isatty(STDIN_FILENO) != 0;
  catch_signals(interactive);
  Session session(arguments);
  if (!interactive) return run_batch(session, arguments.statements);
  converse(session);
  return kSuccess;
}

Status run(int count, char** words) {
  Status status_of_error = kWrongUsage;
  try {
    const Arguments arguments = parse_arguments(count, words);
    status_of_error = kError;
    return run(arguments);
  } catch (const PipeClosed&) {
    die_of(SIGPIPE);
  } catch (const Error& error) {
    Messages().error(error.render(""));
  } catch (const std::bad_alloc&) {
    Messages().error("out of memory");
  }
  return status_of_error;
}

}  // namespace
}  // namespace stepstore::shell

int main(int count, char** words) {
  stepstore::shell::keep_freed_memory();
  stepstore::shell::stop_counting_memory();
  const int status = stepstore::shell::run(count, words);
  if (const int signal = stepstore::shell::caught_signal()) stepstore::shell::die_of(signal);
  return status;
}
