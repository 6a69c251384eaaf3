#pragma once

#include <functional>
#include <memory>
#include <string>
#include <string_view>

#include "interpreter/arguments.hpp"
#include "output/messages.hpp"
#include "terminal/descriptor.hpp"

namespace stepstore::shell {

// What dot commands change.
struct Settings {
  const Format* format;
  bool timer = false;
  bool pager = false;
  int nested_scripts = 0;
  std::unique_ptr<Descriptor> output;  // null for standard output
};

// An open store, and the way in which its answers are shown.
class Session {
 public:
  explicit Session(const Arguments& arguments);
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;
  ~Session();

  [[nodiscard]] Store& store() { return *store_; }
  [[nodiscard]] const std::string& path() const { return path_; }
  [[nodiscard]] Settings& settings() { return settings_; }
  [[nodiscard]] Messages& messages() { return messages_; }
  // Whether `check` or `verify` has found anything.
  [[nodiscard]] bool found_problems() const { return found_problems_; }

  // Goes on with another store, unless that fails.
  void open(const std::string& path);

  // Shows the rows of the result that `ask` gives.
  void answer(const std::function<Result()>& ask);
  void print(const std::function<void(Sink&)>& write);

 private:
  void show(Result result);

  Messages messages_;
  Settings settings_;
  Options options_;
  std::string path_;
  std::unique_ptr<Store> store_;
  bool found_problems_ = false;
};

}  // namespace stepstore::shell
