#pragma once

#include <sqlite3.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <memory>
#include <span>
#include <string_view>
#include <utility>

#include "store/base/fail.hpp"
#include "store/base/monitor.hpp"
#include "store/db/functions.hpp"

namespace stepstore {

// What the SQL functions and cursors of a running statement have worked out so far. They own it together, so
// it goes with the statement. No other connection can write meanwhile, and the stamp tells if this one has.
template <typename State>
class StatementState {
 public:
  StatementState(Database& db, Monitor& monitor) : db_(db), monitor_(monitor) {}

  Database& db() { return db_; }

  std::shared_ptr<State> share() {
    const Stamp stamp{sqlite3_total_changes64(db_.handle()), sqlite3_get_autocommit(db_.handle())};
    std::shared_ptr<State> state = shared_.lock();
    if (!state || stamp != stamp_) shared_ = state = std::make_shared<State>(db_, monitor_);
    stamp_ = stamp;
    return state;
  }

 private:
  using Stamp = std::pair<sqlite3_int64, int>;

  Database& db_;
  Monitor& monitor_;
  std::weak_ptr<State> shared_;
  Stamp stamp_;
};

// A function of a text and some integers. The text should be a constant, since the state hangs on it. A null
// argument makes the result null.
template <typename State>
struct StatefulFunction {
  static constexpr int kMaxNumbers = 3;

  const char* name;
  int numbers;
  Cell (*call)(State&, std::string_view text, std::span<const std::int64_t> numbers);

  void define(std::shared_ptr<StatementState<State>> states) const {
    sqlite3* handle = states->db().handle();
    // SQLite calls the destructor even if it fails.
    if (sqlite3_create_function_v2(handle, name, 1 + numbers, SQLITE_UTF8 | SQLITE_DIRECTONLY,
                                   new Binding{*this, std::move(states)}, enter, nullptr, nullptr,
                                   destroy<Binding>) != SQLITE_OK) {
      fail(ErrorCode::internal, "cannot define the SQL function {}", name);
    }
  }

 private:
  struct Binding;

  template <typename T>
  static void destroy(void* owned) {
    delete static_cast<T*>(owned);
  }

  static void enter(sqlite3_context* context, int count, sqlite3_value** values) noexcept {
    const Binding& binding = *static_cast<Binding*>(sqlite3_user_data(context));
    try {
      const auto* text = reinterpret_cast<const char*>(sqlite3_value_text(values[0]));
      if (text == nullptr) return;
      std::array<std::int64_t, kMaxNumbers> integers{};
      for (int i = 1; i < count; ++i) {
        if (sqlite3_value_type(values[i]) == SQLITE_NULL) return;
        integers.at(i - 1) = sqlite3_value_int64(values[i]);
      }
      const auto* held = static_cast<std::shared_ptr<State>*>(sqlite3_get_auxdata(context, 0));
      if (held != nullptr) return set_result(context, binding.function.call(**held, text, integers));
      const std::shared_ptr<State> state = binding.states->share();
      sqlite3_set_auxdata(context, 0, new std::shared_ptr<State>(state), destroy<std::shared_ptr<State>>);
      set_result(context, binding.function.call(*state, text, integers));
    } catch (...) {
      binding.states->db().hold_current_exception();
      sqlite3_result_error(context, "a function failed", -1);
    }
  }
};

template <typename State>
struct StatefulFunction<State>::Binding {
  StatefulFunction function;
  std::shared_ptr<StatementState<State>> states;
};

// An instant that SQL has given, which may be any integer.
inline Millis as_instant(std::int64_t number) { return std::clamp(number, kDawn, kForever); }

}  // namespace stepstore
