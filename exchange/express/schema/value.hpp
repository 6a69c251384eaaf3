#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <memory_resource>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <utility>
#include <vector>

// The values of EXPRESS. A copy shares its text, members or attributes, and takes its own only when it is
// changed. So no rule can change the file, and what a rule builds holds no circle.
namespace stepstore::express {

struct Aggregate;
struct Attribute;
struct Composite;
struct DefinedType;
struct Instance;
struct Layout;

// Of aggregates and constructed instances inside each other.
inline constexpr std::size_t kMaxValueNesting = 200;
// Of all the values in one, where a shared one counts as often as it occurs.
inline constexpr std::size_t kMaxValueWeight = 10'000'000;

// Why an expression has no result.
struct Unevaluable {
  std::string reason;
  bool past_limit = false;
};

// Memory for values. Past its limit, it throws Unevaluable. It must outlive them.
class Heap final : public std::pmr::memory_resource {
 public:
  explicit Heap(std::size_t max_bytes) : max_bytes_(max_bytes) {}
  [[nodiscard]] bool is_half_full() const { return bytes_ > max_bytes_ / 2; }

 private:
  void* do_allocate(std::size_t bytes, std::size_t alignment) override;
  void do_deallocate(void* memory, std::size_t bytes, std::size_t alignment) override;
  [[nodiscard]] bool do_is_equal(const memory_resource& other) const noexcept override {
    return this == &other;
  }

  std::size_t max_bytes_;
  std::size_t bytes_ = 0;
};

// In the order of the standard, so that AND is the lesser and OR the greater.
enum class Logical : std::uint8_t { no, unknown, yes };
inline Logical logical_of(bool truth) { return truth ? Logical::yes : Logical::no; }
inline Logical negation(Logical truth) { return static_cast<Logical>(2 - static_cast<int>(truth)); }

class Value {
 public:
  // The text of a binary is its zeros and ones. That of an enumeration's item is in lower case.
  enum class Kind : std::uint8_t {
    indeterminate,
    logical,
    integer,
    real,
    string,
    binary,
    item,
    aggregate,
    instance
  };

  Value() = default;
  explicit Value(Logical truth) : kind_(Kind::logical), integer_(static_cast<std::int64_t>(truth)) {}
  explicit Value(std::int64_t number) : kind_(Kind::integer), integer_(number) {}
  explicit Value(double number) : kind_(Kind::real), real_(number) {}
  Value(Kind kind, std::string_view text, Heap& heap);
  explicit Value(Aggregate aggregate);
  // One that an expression has constructed.
  explicit Value(Instance instance);
  // One of the file, which outlives the value.
  explicit Value(Instance* instance) : kind_(Kind::instance), shared_(std::shared_ptr<void>(), instance) {}

  // In place of a parameter whose fault has been reported. A rule that needs it cannot be evaluated.
  static Value unreadable() {
    Value value;
    value.integer_ = 1;
    return value;
  }

  [[nodiscard]] bool is_unreadable() const { return !exists() && integer_ != 0; }
  [[nodiscard]] Kind kind() const { return kind_; }
  [[nodiscard]] bool is(Kind kind) const { return kind_ == kind; }
  [[nodiscard]] bool exists() const { return kind_ != Kind::indeterminate; }
  [[nodiscard]] bool is_number() const { return is(Kind::integer) || is(Kind::real); }
  [[nodiscard]] bool has_text() const { return is(Kind::string) || is(Kind::binary) || is(Kind::item); }

  // Each of these needs a value of its kind.
  [[nodiscard]] Logical logical() const { return static_cast<Logical>(integer_); }
  [[nodiscard]] std::int64_t integer() const { return integer_; }
  [[nodiscard]] double number() const { return is(Kind::real) ? real_ : static_cast<double>(integer_); }
  [[nodiscard]] std::string_view text() const { return *static_cast<const std::pmr::string*>(shared_.get()); }
  [[nodiscard]] const Aggregate& aggregate() const { return *static_cast<const Aggregate*>(shared_.get()); }
  [[nodiscard]] const Instance& instance() const { return *static_cast<const Instance*>(shared_.get()); }
  // To change it: first makes it this value's alone.
  Aggregate& own_aggregate(Heap& heap);
  Instance& own_instance(Heap& heap);
  [[nodiscard]] bool is_shared() const { return shared_.use_count() != 1; }

  // Null for a simple value, and for an instance of the file, which a value only refers to.
  [[nodiscard]] const Composite* composite() const;
  [[nodiscard]] std::size_t weight() const;
  // The same for values that are identical.
  [[nodiscard]] std::size_t hash() const;

  const DefinedType* type = nullptr;  // that it was declared or written with, unless that is a select

 private:
  Kind kind_ = Kind::indeterminate;
  union {
    std::int64_t integer_ = 0;  // of a text, its hash
    double real_;
  };
  std::shared_ptr<void> shared_;
};

using Values = std::pmr::vector<Value>;

// What an aggregate and an instance have in common.
struct Composite {
  explicit Composite(Heap& heap) : values(&heap) {}

  // Every value comes in by one of these, which keep the limits of nesting and weight.
  void add(Value value);
  void set(std::size_t position, Value value);
  void erase(std::size_t position);

  Values values;
  std::size_t nesting = 1;
  std::size_t weight = 1;
};

// An aggregate that is written in brackets is `any`, until it meets a declared type.
enum class Collection : std::uint8_t { any, array, bag, list, set };

struct Aggregate : Composite {
  Aggregate(Collection which, Heap& heap) : Composite(heap), collection(which), positions_(&heap) {}

  [[nodiscard]] bool is_ordered() const {
    return collection != Collection::bag && collection != Collection::set;
  }
  [[nodiscard]] std::int64_t first_index() const { return collection == Collection::array ? low : 1; }
  // Past the last one, if the index is before the first.
  [[nodiscard]] std::uint64_t position_of(std::int64_t index) const {
    return static_cast<std::uint64_t>(index) - static_cast<std::uint64_t>(first_index());
  }
  // Whether a member is identical to it. One that is searched often makes itself an index.
  [[nodiscard]] bool contains(const Value& wanted) const;
  // Call it after any change but `add`.
  void drop_index() { positions_.clear(); }

  Collection collection;
  std::int64_t low = 0;  // the declared bounds
  std::optional<std::int64_t> high;

 private:
  mutable std::size_t searches_ = 0;
  mutable std::pmr::unordered_multimap<std::size_t, std::size_t> positions_;  // of the first members, by hash
};

// One instance refers to another by an explicit attribute, which is null if the schema does not explain it.
struct Use {
  const Attribute* attribute;
  Instance* user;
};

// Its values are those of the explicit attributes, in the order of its layout.
struct Instance : Composite {
  // The line of one that the file refers to and lacks.
  static constexpr std::uint64_t kMissing = UINT64_MAX;

  Instance(const Layout* its_layout, Heap& heap) : Composite(heap), layout(its_layout), uses(&heap) {}

  [[nodiscard]] bool is_constructed() const { return line == 0; }

  const Layout* layout;  // null if it is missing, external, or of no entity of the schema
  std::uint64_t number = 0;
  std::uint64_t line = 0;
  std::pmr::vector<Use> uses;  // of this one, in the order of the file
};

// Instance equality, :=: in EXPRESS, except that an indeterminate value is identical to another.
bool identical(const Value& left, const Value& right);

// As EXPRESS or Part 21 writes it, cut short.
std::string show(const Value& value);

}  // namespace stepstore::express
