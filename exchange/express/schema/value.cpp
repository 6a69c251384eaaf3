#include "exchange/express/schema/value.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <functional>

#include "exchange/express/schema/characters.hpp"
#include "store/base/text.hpp"

namespace stepstore::express {
namespace {

constexpr std::size_t kMaxMembersScanned = 12;
constexpr std::size_t kMaxScans = 16;
constexpr std::size_t kMaxMembersShown = 5;
constexpr std::size_t kMaxLevelsShown = 2;
constexpr std::size_t kMaxCharactersShown = 80;

template <typename Object, typename... Arguments>
std::shared_ptr<void> share(std::pmr::memory_resource* heap, Arguments&&... arguments) {
  return std::allocate_shared<Object>(std::pmr::polymorphic_allocator<Object>(heap),
                                      std::forward<Arguments>(arguments)...);
}

void admit(Composite& outer, const Value& value) {
  if (const Composite* inner = value.composite()) outer.nesting = std::max(outer.nesting, inner->nesting + 1);
  outer.weight += value.weight();
  if (outer.nesting > kMaxValueNesting)
    throw Unevaluable{fmt::format("a value is past the limit of {} levels of nesting", kMaxValueNesting),
                      true};
  if (outer.weight > kMaxValueWeight)
    throw Unevaluable{fmt::format("a value is past the limit of {} members", kMaxValueWeight), true};
}

std::vector<std::pair<std::size_t, const Value*>> by_hash(const Values& values) {
  std::vector<std::pair<std::size_t, const Value*>> sorted;
  sorted.reserve(values.size());
  for (const Value& value : values) sorted.emplace_back(value.hash(), &value);
  std::sort(sorted.begin(), sorted.end());
  return sorted;
}

bool identical_members(const Aggregate& left, const Aggregate& right) {
  if (&left == &right) return true;
  if (left.values.size() != right.values.size()) return false;
  if (left.is_ordered() && right.is_ordered())
    return std::equal(left.values.begin(), left.values.end(), right.values.begin(), identical);
  const auto lefts = by_hash(left.values);
  const auto rights = by_hash(right.values);
  return std::equal(lefts.begin(), lefts.end(), rights.begin(),
                    [](const auto& one, const auto& other) { return identical(*one.second, *other.second); });
}

std::string show_at(const Value& value, std::size_t level) {
  static constexpr std::array kTruths{"FALSE", "UNKNOWN", "TRUE"};
  switch (value.kind()) {
    case Value::Kind::indeterminate:
      return "?";
    case Value::Kind::logical:
      return kTruths.at(static_cast<std::size_t>(value.logical()));
    case Value::Kind::integer:
      return std::to_string(value.integer());
    case Value::Kind::real: {
      const std::string digits = format_number(value.number());
      return digits.find_first_of(".e") == std::string::npos ? digits + ".0" : digits;
    }
    case Value::Kind::string:
      return fmt::format("'{}'", abridged(value.text(), kMaxCharactersShown));
    case Value::Kind::binary:
      return fmt::format("%{}", abridged(value.text(), kMaxCharactersShown));
    case Value::Kind::item:
      return fmt::format(".{}.", ascii_upper(abridged(value.text(), kMaxCharactersShown)));
    case Value::Kind::instance:
      return value.instance().is_constructed() ? "a constructed instance"
                                               : fmt::format("#{}", value.instance().number);
    case Value::Kind::aggregate:
      break;
  }
  std::vector<std::string> members;
  for (const Value& member : value.aggregate().values) {
    const bool enough = members.size() == kMaxMembersShown || level == kMaxLevelsShown;
    members.push_back(enough ? "..." : show_at(member, level + 1));
    if (enough) break;
  }
  return fmt::format("({})", join(members, ", "));
}

}  // namespace

void* Heap::do_allocate(std::size_t bytes, std::size_t /*alignment*/) {
  if (bytes > max_bytes_ - bytes_)
    throw Unevaluable{fmt::format("it is past the limit of {} MiB of memory", max_bytes_ >> 20), true};
  void* const memory = ::operator new(bytes);
  bytes_ += bytes;
  return memory;
}

void Heap::do_deallocate(void* memory, std::size_t bytes, std::size_t /*alignment*/) {
  bytes_ -= bytes;
  ::operator delete(memory);
}

Value::Value(Kind kind, std::string_view text, Heap& heap)
    : kind_(kind),
      integer_(static_cast<std::int64_t>(std::hash<std::string_view>()(text))),
      shared_(share<std::pmr::string>(&heap, text)) {}

// clang-tidy loses the moves below on their way through allocate_shared.
// NOLINTNEXTLINE(performance-unnecessary-value-param)
Value::Value(Aggregate aggregate) : kind_(Kind::aggregate) {
  std::pmr::memory_resource* const heap = aggregate.values.get_allocator().resource();
  shared_ = share<Aggregate>(heap, std::move(aggregate));
}

// NOLINTNEXTLINE(performance-unnecessary-value-param)
Value::Value(Instance instance) : kind_(Kind::instance) {
  std::pmr::memory_resource* const heap = instance.values.get_allocator().resource();
  shared_ = share<Instance>(heap, std::move(instance));
}

Aggregate& Value::own_aggregate(Heap& heap) {
  if (is_shared()) {
    Aggregate copy(aggregate().collection, heap);
    static_cast<Composite&>(copy) = aggregate();
    copy.low = aggregate().low;
    copy.high = aggregate().high;
    shared_ = share<Aggregate>(&heap, std::move(copy));
  }
  return *static_cast<Aggregate*>(shared_.get());
}

Instance& Value::own_instance(Heap& heap) {
  if (is_shared()) {
    Instance copy(instance().layout, heap);
    static_cast<Composite&>(copy) = instance();
    shared_ = share<Instance>(&heap, std::move(copy));
  }
  return *static_cast<Instance*>(shared_.get());
}

const Composite* Value::composite() const {
  if (is(Kind::aggregate)) return &aggregate();
  return is(Kind::instance) && instance().is_constructed() ? &instance() : nullptr;
}

std::size_t Value::weight() const { return composite() != nullptr ? composite()->weight : 1; }

std::size_t Value::hash() const {
  if (is_number()) return std::hash<double>()(number());
  if (is(Kind::instance)) return std::hash<const void*>()(shared_.get());
  if (!is(Kind::aggregate)) return static_cast<std::size_t>(integer_);
  // Whatever the order of the members. Each is mixed first, as the sums of addresses would often be equal.
  std::uint64_t sum = 0;
  for (const Value& member : aggregate().values) {
    const std::uint64_t spread = (member.hash() + std::uint64_t{1}) * 0x9E3779B97F4A7C15;
    sum += (spread ^ (spread >> 32)) * spread;
  }
  return static_cast<std::size_t>(sum);
}

void Composite::add(Value value) {
  admit(*this, value);
  values.push_back(std::move(value));
}

void Composite::set(std::size_t position, Value value) {
  weight -= values[position].weight();
  admit(*this, value);
  values[position] = std::move(value);
}

void Composite::erase(std::size_t position) {
  weight -= values[position].weight();
  values.erase(values.begin() + static_cast<std::ptrdiff_t>(position));
}

bool Aggregate::contains(const Value& wanted) const {
  if (values.size() <= kMaxMembersScanned || ++searches_ <= kMaxScans) {
    for (const Value& member : values) {
      if (identical(member, wanted)) return true;
    }
    return false;
  }
  for (std::size_t next = positions_.size(); next < values.size(); ++next)
    positions_.emplace(values[next].hash(), next);
  const std::size_t hash = wanted.hash();
  for (auto found = positions_.find(hash); found != positions_.end() && found->first == hash; ++found) {
    if (identical(values[found->second], wanted)) return true;
  }
  return false;
}

bool identical(const Value& left, const Value& right) {
  if (left.kind() != right.kind())
    return left.is_number() && right.is_number() && left.number() == right.number();
  switch (left.kind()) {
    case Value::Kind::instance:
      return &left.instance() == &right.instance();
    case Value::Kind::aggregate:
      return identical_members(left.aggregate(), right.aggregate());
    case Value::Kind::real:
      return left.number() == right.number();
    default:
      return left.integer() == right.integer() && (!left.has_text() || left.text() == right.text());
  }
}

std::string show(const Value& value) { return show_at(value, 0); }

}  // namespace stepstore::express
