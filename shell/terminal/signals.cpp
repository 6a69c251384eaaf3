#include "terminal/signals.hpp"

#include <atomic>
#include <csignal>
#include <cstdlib>

namespace stepstore::shell {
namespace {

std::atomic<Store*> store_to_cancel;
std::atomic<int> caught;

void on_signal(int signal) {
  if (caught == 0 || signal != SIGINT) caught = signal;
  if (Store* store = store_to_cancel) store->cancel();
}

}  // namespace

void catch_signals(bool keep_shell) {
  std::signal(SIGPIPE, SIG_IGN);
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
    struct sigaction action {};
    ::sigaction(signal, nullptr, &action);
    if (action.sa_handler == SIG_IGN) continue;  // as under nohup
    action.sa_handler = on_signal;
    // Without SA_RESTART, a wait for input ends too.
    action.sa_flags = signal == SIGINT && !keep_shell ? static_cast<int>(SA_RESETHAND) : 0;
    ::sigaction(signal, &action, nullptr);
  }
}

void cancel_on_signal(Store* store) { store_to_cancel = store; }

int caught_signal() { return caught; }

void throw_if_signalled() {
  if (caught != 0) throw Error(ErrorCode::cancelled, "cancelled");
}

void forget_interrupt() {
  int interrupt = SIGINT;
  caught.compare_exchange_strong(interrupt, 0);
}

void die_of(int signal) {
  std::signal(signal, SIG_DFL);
  std::raise(signal);
  std::_Exit(128 + signal);
}

}  // namespace stepstore::shell
