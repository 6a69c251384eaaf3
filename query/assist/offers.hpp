#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "query/assist/lookup.hpp"
#include "query/assist/place.hpp"
#include "query/sql/context.hpp"
#include "stepstore/assist.hpp"

namespace stepstore::assist {

// Gathers the candidates that fit what has been typed of a word. A store that cannot be read adds none.
class Offers {
 public:
  // `typed` may start with a quote that is still open.
  Offers(Context& context, std::string_view typed);

  [[nodiscard]] bool quoted() const { return quoted_; }
  [[nodiscard]] std::size_t count() const { return result_.candidates.size(); }
  [[nodiscard]] Dictionary dictionary();

  void word(std::string_view text, std::string_view note = {});
  // The kinds that `fits` admits, and their categories.
  void starts(const std::function<bool(const Kind&)>& fits);
  void entities();
  Context& context() { return context_; }

  void steps(const Kind& kind);
  void attributes(const Kind& kind);
  void properties(const Kind& kind);
  void arguments(const Attribute& attribute);
  void names(const Kind& kind, bool always_quoted);
  void owners(const Kind& kind);
  void categories(const Kind& kind);
  void choices(const Attribute& attribute);
  void files() { result_.file = true; }

  Completions take();

 private:
  void read_store(const std::function<void(Database&)>& read);
  std::vector<std::string> categories_of(const Kind& kind);
  void add(const std::vector<FoundName>& names, bool always_quoted);

  Context& context_;
  bool quoted_;
  std::string prefix_;
  bool unreadable_ = false;
  Completions result_;
};

}  // namespace stepstore::assist
