#include "query/sql/context.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "query/syntax/script.hpp"
#include "store/base/calendar.hpp"
#include "store/base/fail.hpp"
#include "store/base/text.hpp"

namespace stepstore {
namespace {

using LiteralForm = syntax::Literal::Form;

constexpr double kLargestWholeNumber = 9e15;

// A bound text may carry a unit, as "50 km".
std::optional<Quantity> parse_quantity(std::string_view text) {
  const std::size_t digits = text.find_last_of("0123456789") + 1;
  const std::optional<double> number = parse_number(trim(text.substr(0, digits)));
  const std::string_view symbol = trim(text.substr(digits));
  const MeasureUnit* unit = find_measure_unit(symbol);
  if (!number || (unit == nullptr && !symbol.empty())) return std::nullopt;
  return Quantity{*number, unit != nullptr ? unit->symbol : ""};
}

}  // namespace

Context::Context(Connection& connection, const Vocabulary& vocabulary, EntityKinds& entities,
                 const Parameters& parameters)
    : connection_(connection),
      vocabulary_(vocabulary),
      entities_(entities),
      parameters_(parameters),
      now_(stepstore::now()) {}

Context Context::looking_back(Database& past, Millis then) const {
  Context other(connection_, vocabulary_, entities_, parameters_);
  other.hushed = hushed;
  other.past_ = &past;
  other.now_ = then;
  other.set_source(source_, source_begin_);
  return other;
}

Context Context::aside() const {
  Context other = internal();
  other.set_source(source_, source_begin_);
  return other;
}

Context Context::internal() const {
  Context other(connection_, vocabulary_, entities_, parameters_);
  other.hushed = hushed;
  other.past_ = past_;
  other.now_ = now_;
  other.aside_ = true;
  return other;
}

void Context::set_source(std::string_view text, std::size_t begin) {
  source_ = text;
  source_begin_ = begin;
}

std::string_view Context::source(Span span) const {
  const std::size_t begin = std::clamp(span.begin, source_begin_, source_begin_ + source_.size());
  return source_.substr(begin - source_begin_, std::max(span.end, begin) - begin);
}

std::string Context::reworded(Span span, std::string_view words) const {
  return syntax::on_one_line(
      concat({source({source_begin_, span.begin}), words, source({span.end, std::string::npos})}));
}

const Kind& Context::kind(std::string_view name) {
  if (name.starts_with(kEntitiesOf))
    return entities_.get(db(), name.substr(kEntitiesOf.size()), EntityKinds::Reach::own_table);
  if (const Kind* kind = vocabulary_.singular(name)) return *kind;
  fail(ErrorCode::internal, "there is no kind {}", name);
}

std::span<const Attribute> Context::properties(const Kind& kind) {
  if (kind.properties == nullptr) return {};
  const auto [entry, is_new] = properties_.try_emplace(&kind);
  if (is_new) kind.properties(db(), kind, entry->second);
  return entry->second.attributes;
}

const Attribute* Context::attribute(const Kind& kind, std::string_view word) {
  if (const Attribute* own = kind.attribute(word); own != nullptr || kind.step(word) != nullptr) return own;
  const std::span<const Attribute> declared = properties(kind);
  const auto found = std::ranges::find(declared, word, &Attribute::name);
  return found == declared.end() ? nullptr : &*found;
}

void Context::report(std::string notice) {
  // A set that is compiled twice says the same twice.
  constexpr std::size_t kRecent = 8;
  const auto recent = std::span(reports_).last(std::min(reports_.size(), kRecent));
  if (std::ranges::count(recent, notice) == 0) reports_.push_back(std::move(notice));
}

const Value* Context::parameter(const syntax::Literal& literal) const {
  if (literal.form != LiteralForm::parameter) return nullptr;
  depend_on_inputs();
  const Value& bound = parameters_.at(literal.parameter);
  return literal.item ? &std::get<List>(bound).at(*literal.item) : &bound;
}

std::vector<syntax::Literal> Context::items(std::span<const syntax::Literal> literals) const {
  std::vector<syntax::Literal> all;
  all.reserve(literals.size());
  for (const syntax::Literal& literal : literals) {
    const List* list = std::get_if<List>(parameter(literal));
    if (list == nullptr) all.push_back(literal);
    for (std::size_t i = 0; list != nullptr && i < list->size(); ++i) all.emplace_back(literal).item = i;
  }
  return all;
}

Type Context::type_of(const syntax::Literal& literal) const {
  const Value* bound = parameter(literal);
  if (is_null(literal)) return Type::any;
  if (std::get_if<bool>(bound) != nullptr || literal.form == LiteralForm::boolean) return Type::boolean;
  if (std::get_if<Instant>(bound) != nullptr || literal.form == LiteralForm::time) return Type::instant;
  if (std::get_if<std::int64_t>(bound) != nullptr) return Type::integer;
  if (literal.form != LiteralForm::number)
    return std::get_if<double>(bound) != nullptr ? Type::real : Type::text;
  const bool whole = literal.text.find_first_not_of("+-0123456789") == std::string::npos;
  return whole && std::abs(literal.quantity.value) <= kLargestWholeNumber ? Type::integer : Type::real;
}

bool Context::is_null(const syntax::Literal& literal) const {
  const Value* bound = parameter(literal);
  return bound != nullptr ? std::holds_alternative<Null>(*bound) : literal.form == LiteralForm::null;
}

std::string Context::text(const syntax::Literal& literal) const {
  const Value* bound = parameter(literal);
  if (is_null(literal) || (bound != nullptr && std::holds_alternative<List>(*bound))) {
    fail_at(literal.span, ErrorCode::invalid, "this must be one value, and not null or a list");
  }
  if (bound == nullptr) return literal.text;
  std::string text = to_string(*bound);
  if (!is_utf8(text) || text.find('\0') != std::string::npos) {
    fail_at(literal.span, ErrorCode::invalid, "a parameter must be UTF-8 text without a NUL");
  }
  return text;
}

bool Context::boolean(const syntax::Literal& literal, std::string_view what) const {
  const Value* bound = parameter(literal);
  if (bound != nullptr ? std::holds_alternative<bool>(*bound) : literal.form == LiteralForm::boolean)
    return text(literal) == "true";
  fail_at(literal.span, ErrorCode::invalid, "{} is true or false", what);
}

Quantity Context::quantity(const syntax::Literal& literal, std::string_view what) const {
  if (literal.form == LiteralForm::number) return literal.quantity;
  if (literal.form == LiteralForm::parameter) {
    if (const auto quantity = parse_quantity(text(literal))) return *quantity;
  }
  fail_at(literal.span, ErrorCode::invalid, "{} is a number, and {} is not", what, quote(text(literal)));
}

double Context::number(const syntax::Literal& literal, std::string_view unit, std::string_view what) const {
  const double number = blame(literal.span, [&] { return quantity(literal, what).in(unit, what); });
  if (!std::isfinite(number)) fail_at(literal.span, ErrorCode::invalid, "{} is out of range", text(literal));
  return number;
}

std::int64_t Context::whole_number(const syntax::Literal& literal, std::string_view what) const {
  const double value = number(literal, "", what);
  if (value < 0 || value != std::floor(value) || value > kLargestWholeNumber) {
    fail_at(literal.span, ErrorCode::invalid, "{} is a count, and {} is not", what, text(literal));
  }
  return static_cast<std::int64_t>(value);
}

Millis Context::instant(const syntax::Literal& literal) const {
  const std::string written = text(literal);
  std::optional<Millis> instant = parse_instant(written);
  if (!instant) {
    depend_on_inputs();
    if (equal_ignoring_ascii_case(written, "now")) instant = now_;
    if (equal_ignoring_ascii_case(written, "today")) instant = start_of_day(now_);
  }
  if (!instant) {
    throw Error(ErrorCode::invalid, fmt::format("{} is not a date", quote_name(written)),
                "write a day of the calendar as 2021-06-30, or an instant as 2021-06-30T14:05:00+02:00, in "
                "the years 0000 to 9999 of UTC",
                literal.span);
  }
  for (const syntax::Shift& shift : literal.shifts) {
    instant = blame(literal.span, [&] { return shifted(*instant, shift.amount, shift.unit); });
    if (!instant) fail_at(literal.span, ErrorCode::invalid, "this is outside the years 0000 to 9999");
  }
  return *instant;
}

std::optional<Period> Context::calendar_period(const syntax::Literal& literal) const {
  const std::string written = text(literal);
  const bool today = equal_ignoring_ascii_case(written, "today");
  const std::optional<Period> period = parse_calendar_period(written);
  if (!today && (!period || literal.shifts.empty())) return period;
  const Millis start = instant(literal);
  return start == start_of_day(start) ? std::optional(Period{start, start + kMillisPerDay}) : std::nullopt;
}

Scope Context::at(Millis instant) const { return {{instant, instant + 1}, true, {kDawn, instant}}; }

Scope Context::at(const syntax::Literal& literal) const {
  Scope scope;
  const InputNumber input = add_input(nullptr, literal, [&] {
    scope = at(instant(literal));
    return scope.period.start;
  });
  scope.input = input;
  return scope;
}

Scope Context::present() const { return at({.form = LiteralForm::time, .text = "now"}); }

Scope Context::ever() const { return {{}, false, {kDawn, now_}, present().input}; }

std::optional<std::vector<Input>> Context::take_inputs() {
  std::vector<Input> inputs = std::exchange(inputs_, {});
  if (!std::exchange(only_inputs_, true)) return std::nullopt;
  return inputs;
}

Scope Context::scope(const syntax::Time& time) const {
  if (time.form == syntax::Time::Form::now) return present();
  if (time.form == syntax::Time::Form::ever) return ever();
  if (time.form == syntax::Time::Form::at) return at(time.bounds.front());

  for (const syntax::Literal& bound : time.bounds) {
    if (time.bounds.size() == 1 || parse_instant(text(bound)) || !parse_calendar_period(text(bound)))
      continue;
    throw Error(ErrorCode::invalid, fmt::format("{} is not a date", text(bound)),
                "a period stops before its end, so write days: during 2021-01-01 to 2024-01-01 is 2021, 2022 "
                "and 2023",
                bound.span);
  }
  const std::optional<Period> period = time.bounds.size() == 2
                                           ? Period{instant(time.bounds[0]), instant(time.bounds[1])}
                                           : calendar_period(time.bounds.front());
  if (!period) {
    throw Error(ErrorCode::invalid,
                fmt::format("{} is not a year, a month or a day", text(time.bounds.front())),
                "write during 2021, during 2021-06, or during one date to another", time.span);
  }
  if (period->empty()) fail_at(time.span, ErrorCode::invalid, "a period ends after it starts");
  return {*period, false, *period};
}

}  // namespace stepstore
