#pragma once

#include "stepstore/stepstore.hpp"

// A signal does not kill the program where it stands. It cancels the running statement, which undoes its
// work and removes its half-written files.
namespace stepstore::shell {

// Without `keep_shell`, a second Ctrl-C kills at once.
void catch_signals(bool keep_shell);

// The store whose statement a signal cancels, or null.
void cancel_on_signal(Store* store);

// The signal that has arrived since `forget_interrupt`, or 0.
int caught_signal();
void throw_if_signalled();
// Forgets Ctrl-C, but not a request to terminate.
void forget_interrupt();

// Ends the program as the signal would have, so that a calling script sees the cause.
[[noreturn]] void die_of(int signal);

}  // namespace stepstore::shell
