#include "interpreter/session.hpp"

#include <chrono>

#include "terminal/signals.hpp"

namespace stepstore::shell {

Session::Session(const Arguments& arguments)
    : settings_{.format = arguments.format, .pager = ::isatty(STDIN_FILENO) != 0},
      options_{.access = arguments.access,
               .author = arguments.author,
               .on_notice = [this](std::string_view text) { messages_.notice(text); },
               .on_progress = [this](const Progress& progress) { messages_.progress(progress); }} {
  open(arguments.store);
}

Session::~Session() { cancel_on_signal(nullptr); }

void Session::open(const std::string& path) {
  auto store = std::make_unique<Store>(path, options_);
  cancel_on_signal(store.get());
  store_ = std::move(store);
  path_ = path;
}

void Session::answer(const std::function<Result()>& ask) {
  throw_if_signalled();
  const auto start = std::chrono::steady_clock::now();
  messages_.start_statement();
  show(ask());
  if (!settings_.timer) return;
  const std::chrono::duration<double, std::milli> taken = std::chrono::steady_clock::now() - start;
  messages_.notice(fmt::format("time: {:.3f} ms", taken.count()));
}

void Session::show(Result result) {
  messages_.erase_progress();
  if (result.shape() == Shape::none) return;
  Rows rows(std::move(result));
  found_problems_ |= rows.shape() == Shape::findings && rows.any();
  print([&](Sink& sink) {
    try {
      settings_.format->write(rows, sink);
    } catch (const Error& error) {
      if (rows.count() == 0) throw;
      if (error.code() != ErrorCode::io) sink.finish();
      throw Error(error.code(), fmt::format("{}; the output is incomplete", error.what()), error.hint());
    }
  });
}

void Session::print(const std::function<void(Sink&)>& write) {
  Sink sink(settings_.output ? settings_.output->number() : STDOUT_FILENO, settings_.pager);
  try {
    write(sink);
    sink.finish();
  } catch (const PagerClosed&) {
    forget_interrupt();
  }
}

}  // namespace stepstore::shell
