#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

// The syntax of a Part 21 file: a run of statements, each ended by a semicolon.
namespace stepstore::part21 {

inline constexpr std::size_t kMaxNesting = 64;
inline constexpr std::size_t kMaxTokenBytes = 16 << 20;
inline constexpr std::size_t kMaxStatementBytes = 512 << 20;
// Of an instance that is read into memory. One that is only scanned may have any number.
inline constexpr std::size_t kMaxTokens = 1'000'000;

// One parameter. The tokens of its members, if it has any, follow it in memory.
struct Token {
  enum class Kind : std::uint8_t {
    unset,    // $
    derived,  // *
    integer,
    real,
    string,
    binary,
    enumeration,
    reference,  // #12
    external,   // @12, #NAME, @NAME or <URI>
    list,
    typed,  // a keyword and its parameters
  };

  static constexpr std::uint32_t kMaxDescendants = (1 << 24) - 1;

  Token(Kind which, std::string_view written)
      : kind(which), length_(static_cast<std::uint32_t>(written.size())), first_(written.data()) {}

  // Without apostrophes, dots or # around it. Of a typed parameter, its keyword.
  [[nodiscard]] std::string_view text() const { return {first_, length_}; }
  [[nodiscard]] std::span<const Token> inside() const { return {this + 1, descendants}; }

  Kind kind : 8;
  std::uint32_t descendants : 24 = 0;

 private:
  std::uint32_t length_;
  const char* first_;
};
static_assert(sizeof(Token) <= 16 && kMaxTokens <= Token::kMaxDescendants);

// Steps through tokens of one level, over whatever is inside them.
class Siblings {
 public:
  class Iterator {
   public:
    explicit Iterator(const Token* token) : token_(token) {}
    const Token& operator*() const { return *token_; }
    void operator++() { token_ += token_->descendants + 1; }
    bool operator==(const Iterator&) const = default;

   private:
    const Token* token_;
  };

  explicit Siblings(std::span<const Token> tokens) : tokens_(tokens) {}
  [[nodiscard]] Iterator begin() const { return Iterator(tokens_.data()); }
  [[nodiscard]] Iterator end() const { return Iterator(tokens_.data() + tokens_.size()); }

 private:
  std::span<const Token> tokens_;
};

struct Place {
  std::uint64_t line = 0;  // 0 for the file as a whole
  std::optional<std::uint64_t> instance;
};

struct Statement {
  enum class Kind {
    keyword,   // HEADER; or FILE_SCHEMA(...); as one typed token
    instance,  // one typed token, or for a complex instance one for each of its entities
    external,  // #12 = <URI>; as one token
    other,     // an anchor, an external value or the opening of a scope
  };

  Kind kind = Kind::other;
  Place place;
  bool complex = false;
  bool abridged = false;  // it has more than kMaxTokens, and `tokens` holds the first ones
  std::vector<Token> tokens;
  std::vector<std::uint64_t> references;
};

}  // namespace stepstore::part21
