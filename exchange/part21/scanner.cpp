#include "exchange/part21/scanner.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cstring>

#include "exchange/part21/grammar.hpp"
#include "exchange/part21/strings.hpp"
#include "store/base/text.hpp"

namespace stepstore::part21 {
namespace {

namespace peg = tao::pegtl;
using Input = peg::memory_input<peg::tracking_mode::lazy, peg::eol::lf, const char*>;
using Kind = Token::Kind;

// A mismatch this near to the end of the window may be only a word that the window cuts.
constexpr std::size_t kEdgeBytes = 32;
// A lost apostrophe swallows later instances. Recovery looks this far back for them, and so stays linear.
constexpr std::size_t kLookBackBytes = 4096;
constexpr std::size_t kExcerptBytes = 24;
constexpr std::string_view kSpaces = " \t\r\n\f\v";

struct PastLimit {
  std::string reason;
};

// Gathers a Statement from the parser's actions.
class Builder {
 public:
  void reset(const char* first) {
    statement.kind = Statement::Kind::other;
    statement.place.instance.reset();
    statement.complex = statement.abridged = false;
    statement.tokens.clear();
    statement.references.clear();
    depth_ = 0;
    start = first;
    open_token = nullptr;
  }

  static void check_length(std::size_t bytes) {
    if (bytes <= kMaxTokenBytes) return;
    throw PastLimit{
        fmt::format("a string, comment or other token is past the limit of {} MiB", kMaxTokenBytes >> 20)};
  }

  static std::uint64_t instance_number(std::string_view digits) {
    std::uint64_t number = 0;
    if (std::from_chars(digits.data(), digits.data() + digits.size(), number).ec == std::errc())
      return number;
    throw grammar::Mismatch{digits.data(), "an instance number that fits 64 bits"};
  }

  void add(Kind kind, std::string_view text) {
    check_length(text.size());
    statement.abridged = statement.tokens.size() == kMaxTokens;
    if (!statement.abridged) statement.tokens.emplace_back(kind, text);
  }

  void open(Kind kind, std::string_view text) {
    if (depth_ == kMaxNesting)
      throw PastLimit{fmt::format("brackets nest past the limit of {}", kMaxNesting)};
    open_[depth_++] = statement.tokens.size();
    add(kind, text);
  }

  void close() {
    const std::size_t first = open_[--depth_];
    if (first == statement.tokens.size()) return;
    statement.tokens[first].descendants = (statement.tokens.size() - first - 1) & Token::kMaxDescendants;
  }

  Statement statement;
  const char* start = nullptr;       // of the statement, after any comments
  const char* open_token = nullptr;  // the string or comment that has begun and not ended
  std::vector<std::uint64_t> scopes;

 private:
  std::array<std::size_t, kMaxNesting> open_{};
  std::size_t depth_ = 0;
};

template <typename Rule>
struct Action : peg::nothing<Rule> {};

// An action that hands the matched text to a function.
template <void (*Act)(Builder&, std::string_view)>
struct Do {
  template <typename Match>
  static void apply(const Match& match, Builder& builder) {
    Act(builder, match.string_view());
  }
};

template <Kind Which, std::size_t Marks = 0>
void add(Builder& builder, std::string_view text) {
  builder.add(Which, text.substr(Marks, text.size() - 2 * Marks));
  builder.open_token = nullptr;
}

template <Kind Which>
void open(Builder& builder, std::string_view text) {
  builder.open(Which, text);
}

template <Statement::Kind Which>
void classify(Builder& builder, std::string_view /*text*/) {
  builder.statement.kind = Which;
}

void add_number(Builder& builder, std::string_view text) {
  const bool real =
      std::any_of(text.begin(), text.end(), [](char each) { return each == '.' || each > '9'; });
  builder.add(real ? Kind::real : Kind::integer, text);
}

void add_reference(Builder& builder, std::string_view text) {
  builder.statement.references.push_back(Builder::instance_number(text.substr(1)));
  builder.add(Kind::reference, text.substr(1));
}

void close(Builder& builder, std::string_view /*text*/) { builder.close(); }
void begin_statement(Builder& builder, std::string_view text) { builder.start = text.data(); }
void begin_token(Builder& builder, std::string_view text) { builder.open_token = text.data(); }
void begin_complex(Builder& builder, std::string_view /*text*/) { builder.statement.complex = true; }
void forget_exports(Builder& builder, std::string_view /*text*/) { builder.statement.tokens.clear(); }

void end_comment(Builder& builder, std::string_view text) {
  Builder::check_length(text.size());
  builder.open_token = nullptr;
}

void name_instance(Builder& builder, std::string_view text) {
  builder.statement.place.instance = Builder::instance_number(text.substr(1));
}

void open_scope(Builder& builder, std::string_view /*text*/) {
  if (builder.scopes.size() == kMaxNesting) {
    throw PastLimit{fmt::format("scopes nest past the limit of {}", kMaxNesting)};
  }
  builder.scopes.push_back(*builder.statement.place.instance);
}

void close_scope(Builder& builder, std::string_view text) {
  if (builder.scopes.empty()) throw grammar::Mismatch{text.data(), "an instance"};
  builder.statement.place.instance = builder.scopes.back();
  builder.scopes.pop_back();
}

// clang-format off
template <> struct Action<grammar::StatementStart> : Do<begin_statement> {};
template <> struct Action<grammar::CommentStart> : Do<begin_token> {};
template <> struct Action<grammar::Comment> : Do<end_comment> {};
template <> struct Action<grammar::StringStart> : Do<begin_token> {};
template <> struct Action<grammar::String> : Do<add<Kind::string, 1>> {};
template <> struct Action<grammar::Number> : Do<add_number> {};
template <> struct Action<grammar::Binary> : Do<add<Kind::binary, 1>> {};
template <> struct Action<grammar::Enumeration> : Do<add<Kind::enumeration, 1>> {};
template <> struct Action<grammar::Reference> : Do<add_reference> {};
template <> struct Action<grammar::External> : Do<add<Kind::external>> {};
template <> struct Action<grammar::Unset> : Do<add<Kind::unset>> {};
template <> struct Action<grammar::Derived> : Do<add<Kind::derived>> {};
template <> struct Action<grammar::ListStart> : Do<open<Kind::list>> {};
template <> struct Action<grammar::Keyword> : Do<open<Kind::typed>> {};
template <> struct Action<grammar::SectionWord> : Do<open<Kind::typed>> {};
template <> struct Action<grammar::Close> : Do<close> {};
template <> struct Action<grammar::NoMembers> : Do<close> {};
template <> struct Action<grammar::InstanceName> : Do<name_instance> {};
template <> struct Action<grammar::ComplexStart> : Do<begin_complex> {};
template <> struct Action<grammar::InstanceBody> : Do<classify<Statement::Kind::instance>> {};
template <> struct Action<grammar::ExternalBody> : Do<classify<Statement::Kind::external>> {};
template <> struct Action<grammar::KeywordStatement> : Do<classify<Statement::Kind::keyword>> {};
template <> struct Action<grammar::ScopeStart> : Do<open_scope> {};
template <> struct Action<grammar::Exports> : Do<forget_exports> {};
template <> struct Action<grammar::ScopeEnd> : Do<close_scope> {};
// clang-format on

// The offset of the first landmark after `from` that begins a line or follows a semicolon, or npos.
std::size_t find_landmark(std::string_view text, std::size_t from) {
  while ((from = text.find_first_of(";\r\n", from)) != std::string_view::npos) {
    from = text.find_first_not_of(kSpaces, from + 1);
    if (from == std::string_view::npos) break;
    Input input(text.data() + from, text.data() + text.size(), "");
    if (peg::parse<grammar::Landmark>(input)) break;
  }
  return from;
}

bool is_line_break(char each) { return each == '\n' || each == '\r'; }

}  // namespace

bool is_word(const Statement& statement, std::string_view word) {
  return statement.kind == Statement::Kind::keyword &&
         equal_ignoring_ascii_case(statement.tokens[0].text(), word);
}

std::size_t find_start(std::string_view head) {
  constexpr std::string_view kWord = "ISO-10303-21";
  const std::string upper = ascii_upper(head);
  const std::string_view text = upper;
  // A comment that opens the file may mention the word.
  const std::size_t comment_end = trim(text).starts_with("/*") ? text.find("*/") : std::string_view::npos;
  const std::size_t first = comment_end < kHeadBytes ? comment_end : 0;
  for (std::size_t at = text.find(kWord, first); at < kHeadBytes; at = text.find(kWord, at + 1)) {
    const std::string_view after = trim(text.substr(at + kWord.size()));
    if (!text.substr(0, at).ends_with("END-") && (after.starts_with(';') || after.starts_with("/*")))
      return at;
  }
  return std::string_view::npos;
}

class Scanner::State {
 public:
  explicit State(ByteSource& source) : source_(source) { refill(); }

  std::string start() {
    const std::size_t offset = find_start(rest_);
    if (offset == std::string_view::npos) {
      throw SyntaxError{{}, "it is not a Part 21 file: it does not begin with ISO-10303-21;", false, true};
    }
    if (rest_.find('\n') == std::string_view::npos && rest_.find('\r') < kHeadBytes) line_end_ = '\r';
    std::string before(rest_.substr(0, offset));
    advance(offset);
    return before;
  }

  const Statement& next() {
    try {
      while (!try_statement()) {
        advance(std::min(rest_.find_first_not_of(kSpaces), rest_.size()));
        if (rest_.size() >= kMaxStatementBytes) {
          throw PastLimit{fmt::format("an instance is past the limit of {} MiB", kMaxStatementBytes >> 20)};
        }
        refill();
      }
    } catch (const PastLimit& limit) {
      throw SyntaxError{place_of(builder_.start), limit.reason, true};
    }
    return builder_.statement;
  }

  std::string finish() {
    std::string found;
    for (;; refill()) {
      if (found.empty()) found = trim(rest_).substr(0, kExcerptBytes);
      rest_ = {};
      if (exhausted_) return found;
    }
  }

  [[nodiscard]] std::uint64_t line() const { return line_; }

 private:
  // Doubles the window when one statement fills half of it, so that parsing it again stays linear.
  void refill() {
    const std::size_t kept = rest_.size();
    if (kept != 0) std::memmove(window_.data(), rest_.data(), kept);
    window_.resize(std::max({kWindowBytes, window_.size(), std::min(2 * kept, kMaxStatementBytes)}));
    const std::size_t count = source_.read(window_.data() + kept, window_.size() - kept);
    exhausted_ = count < window_.size() - kept;
    rest_ = {window_.data(), kept + count};
  }

  void advance(std::size_t bytes) {
    line_ += std::count(rest_.data(), rest_.data() + bytes, line_end_);
    rest_.remove_prefix(bytes);
  }

  [[nodiscard]] Place place_of(const char* byte) const {
    return {line_ + std::count(rest_.data(), byte, line_end_), builder_.statement.place.instance};
  }

  // Returns the length of the statement that `text` begins with.
  std::size_t parse(std::string_view text) {
    builder_.reset(text.data());
    Input input(text.data(), text.data() + text.size(), "");
    peg::parse<grammar::Statement, Action>(input, builder_);
    return input.current() - text.data();
  }

  // False if the window is too short to tell.
  bool try_statement() {
    try {
      const std::size_t length = parse(rest_);
      builder_.statement.place = place_of(builder_.start);
      advance(length);
      return true;
    } catch (const grammar::Mismatch& mismatch) {
      if (builder_.open_token != nullptr) Builder::check_length(mismatch.where - builder_.open_token);
      const std::size_t offset = mismatch.where - rest_.data();
      if (!exhausted_ && rest_.size() - offset < kEdgeBytes) return false;
      const std::size_t next = find_landmark(rest_, offset);
      if (!exhausted_ && next == std::string_view::npos && rest_.size() - offset < kWindowBytes) return false;

      const std::size_t first = builder_.start - rest_.data();
      SyntaxError error = describe(mismatch);
      if (try_unwrapped(first, offset, std::min(next, rest_.size()))) return true;
      error.at_end = !recover(std::max(first, offset - std::min(offset, kLookBackBytes)));
      throw SyntaxError(std::move(error));
    }
  }

  // Some writers break lines at a fixed column, in the middle of any token.
  bool try_unwrapped(std::size_t first, std::size_t mismatch, std::size_t end) {
    const std::string_view near = rest_.substr(mismatch - std::min<std::size_t>(mismatch, 1), 4);
    if (std::none_of(near.begin(), near.end(), is_line_break)) return false;
    const std::string_view wrapped = rest_.substr(first, end - first);
    unwrapped_ = without_line_breaks(wrapped);
    std::size_t length = 0;
    try {
      for (std::size_t left = parse(unwrapped_); left > 0; ++length)
        left -= is_line_break(wrapped[length]) ? 0 : 1;
    } catch (const grammar::Mismatch&) {
      return false;
    } catch (const PastLimit&) {
      return false;
    }
    builder_.statement.place = place_of(wrapped.data());
    advance(first + length);
    return true;
  }

  [[nodiscard]] SyntaxError describe(const grammar::Mismatch& mismatch) const {
    std::string_view found = rest_.substr(mismatch.where - rest_.data(), kExcerptBytes);
    if (found.empty()) {
      const std::string_view due = builder_.start == mismatch.where ? "END-ISO-10303-21;" : mismatch.expected;
      return {place_of(builder_.open_token != nullptr ? builder_.open_token : mismatch.where),
              fmt::format("the file is cut off: it ends before {}", due)};
    }
    found = found.substr(0, found.find_first_of("\r\n", 1));
    SyntaxError error{place_of(mismatch.where),
                      fmt::format("expected {}, found {}", mismatch.expected, quote(printable(found)))};
    if (const std::uint64_t first = place_of(builder_.start).line; first != error.place.line) {
      error.reason += fmt::format(", in what begins on line {}", first);
    }
    return error;
  }

  // Moves to the first landmark after `from`. False if there is none.
  bool recover(std::size_t from) {
    advance(from);
    std::size_t found = 0;
    while ((found = find_landmark(rest_, 0)) == std::string_view::npos && !exhausted_) {
      advance(rest_.size() - std::min(rest_.size(), kLookBackBytes));
      refill();
    }
    advance(std::min(found, rest_.size()));
    return found != std::string_view::npos;
  }

  ByteSource& source_;
  std::string window_;
  std::string_view rest_;  // the part of the window that is still to read
  bool exhausted_ = false;
  std::uint64_t line_ = 1;
  char line_end_ = '\n';
  std::string unwrapped_;
  Builder builder_;
};

Scanner::Scanner(ByteSource& source) : state_(std::make_unique<State>(source)) {}
Scanner::~Scanner() = default;

std::string Scanner::start() { return state_->start(); }
const Statement& Scanner::next() { return state_->next(); }
std::string Scanner::finish() { return state_->finish(); }
std::uint64_t Scanner::line() const { return state_->line(); }

void each_sound_statement(ByteSource& source, const std::function<void(const Statement&)>& visit) {
  Scanner scanner(source);
  scanner.start();
  for (bool more = true; more;) {
    try {
      const Statement& statement = scanner.next();
      more = !is_word(statement, kLastWord);
      visit(statement);
    } catch (const SyntaxError& error) {
      more = !error.at_end && !error.past_limit;
    }
  }
}

}  // namespace stepstore::part21
