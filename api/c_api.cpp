#include <new>

#include "stepstore/stepstore.h"
#include "stepstore/stepstore.hpp"

using namespace stepstore;

struct stepstore_error {
  Error error;
};

// The functions that fill in these two cannot report a failure, so it waits until they are used.
struct stepstore_options {
  stepstore_access access;
  Options options = {};
  bool incomplete = false;
};

struct stepstore_parameters {
  Parameters values;
  bool incomplete = false;
};

struct stepstore_store {
  Store store;
  // Results and statements may outlive the store, and with it the host's callbacks.
  std::shared_ptr<bool> open;
};

struct stepstore_statement {
  Statement statement;
};

struct stepstore_result {
  Result result;
  bool on_row = false;
  std::vector<std::optional<std::string>> displayed = {};
};

namespace {

template <typename Enum>
constexpr bool same(int constant, Enum value) {
  return constant == static_cast<int>(value);
}

// The constants of the two APIs have the same values, and a value's type is its index in the variant.
static_assert(same(STEPSTORE_ERROR_SYNTAX, ErrorCode::syntax) &&
              same(STEPSTORE_ERROR_NAME, ErrorCode::name) &&
              same(STEPSTORE_ERROR_INVALID, ErrorCode::invalid) &&
              same(STEPSTORE_ERROR_RULE, ErrorCode::rule) &&
              same(STEPSTORE_ERROR_FORMAT, ErrorCode::format) &&
              same(STEPSTORE_ERROR_LIMIT, ErrorCode::limit) && same(STEPSTORE_ERROR_IO, ErrorCode::io) &&
              same(STEPSTORE_ERROR_BUSY, ErrorCode::busy) &&
              same(STEPSTORE_ERROR_DENIED, ErrorCode::denied) &&
              same(STEPSTORE_ERROR_CANCELLED, ErrorCode::cancelled) &&
              same(STEPSTORE_ERROR_INTERNAL, ErrorCode::internal));
static_assert(same(STEPSTORE_READ_WRITE, Access::read_write) &&
              same(STEPSTORE_READ_ONLY, Access::read_only) &&
              same(STEPSTORE_QUESTIONS_ONLY, Access::questions_only));
static_assert(same(STEPSTORE_SHAPE_NONE, Shape::none) && same(STEPSTORE_SHAPE_TABLE, Shape::table) &&
              same(STEPSTORE_SHAPE_FINDINGS, Shape::findings) && same(STEPSTORE_SHAPE_TEXT, Shape::text) &&
              same(STEPSTORE_SHAPE_TREE, Shape::tree) && same(STEPSTORE_SHAPE_TIMELINE, Shape::timeline));
static_assert(same(STEPSTORE_TYPE_NULL, Type::any) && same(STEPSTORE_TYPE_BOOLEAN, Type::boolean) &&
              same(STEPSTORE_TYPE_INTEGER, Type::integer) && same(STEPSTORE_TYPE_REAL, Type::real) &&
              same(STEPSTORE_TYPE_TEXT, Type::text) && same(STEPSTORE_TYPE_INSTANT, Type::instant));
static_assert(std::is_same_v<Value::variant,
                             std::variant<Null, bool, std::int64_t, double, std::string, Instant, List>>);

// Made before it is needed, and never freed.
stepstore_error out_of_memory{Error(ErrorCode::limit, "memory ran out")};

stepstore_error* new_error() {
  try {
    throw;
  } catch (const Error& error) {
    return new stepstore_error{error};
  } catch (const std::bad_alloc&) {
    return &out_of_memory;
  } catch (const std::exception& error) {
    return new stepstore_error{Error(ErrorCode::internal, error.what())};
  } catch (...) {
    return new stepstore_error{Error(ErrorCode::internal, "a callback threw an exception")};
  }
}

stepstore_error* current_error() noexcept {
  try {
    return new_error();
  } catch (...) {
    return &out_of_memory;
  }
}

// What `work` returns, or else null or false.
template <typename Work>
auto guarded(stepstore_error** error, Work work) noexcept -> decltype(work()) {
  if (error != nullptr) *error = nullptr;
  try {
    return work();
  } catch (...) {
    if (error != nullptr) *error = current_error();
    return {};
  }
}

template <typename Handle, typename Work>
void fill_in(Handle* handle, Work work) noexcept {
  if (handle == nullptr) return;
  try {
    work();
  } catch (...) {
    handle->incomplete = true;
  }
}

template <typename Pointee>
Pointee* required(Pointee* pointer, const char* name) {
  if (pointer == nullptr) throw Error(ErrorCode::invalid, std::string("the argument ") + name + " is NULL");
  return pointer;
}

Options options_of(const stepstore_options& given, const std::shared_ptr<bool>& open) {
  if (given.incomplete) throw std::bad_alloc();
  if (given.access < STEPSTORE_READ_WRITE || given.access > STEPSTORE_QUESTIONS_ONLY)
    throw Error(ErrorCode::invalid, "there is no access mode " + std::to_string(given.access));
  const auto while_open = [&](const auto& callback) {
    return [open, callback](const auto& news) {
      if (*open && callback) callback(news);
    };
  };
  Options options = given.options;
  options.access = static_cast<Access>(given.access);
  options.on_notice = while_open(given.options.on_notice);
  options.on_progress = while_open(given.options.on_progress);
  return options;
}

const Parameters& values_of(const stepstore_parameters* parameters) {
  static const Parameters none;
  if (parameters == nullptr) return none;
  if (parameters->incomplete) throw std::bad_alloc();
  return parameters->values;
}

template <typename Given>
void add(stepstore_parameters* parameters, Given value) noexcept {
  fill_in(parameters, [&] { parameters->values.emplace_back(value); });
}

const Column& column_of(const stepstore_result* result, std::size_t index) {
  static const Column none;
  return index < stepstore_result_column_count(result) ? result->result.columns()[index] : none;
}

// A stepstore_value is a Value under another name.
const stepstore_value* handle_of(const Value& value) {
  return reinterpret_cast<const stepstore_value*>(&value);
}

const Value& value_of(const stepstore_value* handle) {
  static const Value none;
  return handle != nullptr ? *reinterpret_cast<const Value*>(handle) : none;
}

template <typename Wanted>
const Wanted& get(const stepstore_value* handle) {
  static const Wanted none{};
  const Wanted* held = std::get_if<Wanted>(&value_of(handle));
  return held != nullptr ? *held : none;
}

}  // namespace

const char* stepstore_version(void) { return version().data(); }

stepstore_code stepstore_error_code(const stepstore_error* error) {
  return error != nullptr ? static_cast<stepstore_code>(error->error.code()) : stepstore_code{STEPSTORE_OK};
}

const char* stepstore_error_reason(const stepstore_error* error) {
  return error != nullptr ? error->error.what() : "";
}

const char* stepstore_error_hint(const stepstore_error* error) {
  return error != nullptr ? error->error.hint().c_str() : "";
}

bool stepstore_error_span(const stepstore_error* error, size_t* begin, size_t* end) {
  const std::optional<Span> span = error != nullptr ? error->error.span() : std::nullopt;
  if (span && begin != nullptr) *begin = span->begin;
  if (span && end != nullptr) *end = span->end;
  return span.has_value();
}

void stepstore_error_free(stepstore_error* error) {
  if (error != &out_of_memory) delete error;
}

stepstore_options* stepstore_options_new(stepstore_access access) {
  return new (std::nothrow) stepstore_options{access};
}

void stepstore_options_author(stepstore_options* options, const char* author) {
  fill_in(options, [&] { options->options.author = author != nullptr ? author : ""; });
}

void stepstore_options_wait(stepstore_options* options, uint32_t milliseconds) {
  fill_in(options, [&] { options->options.wait = std::chrono::milliseconds(milliseconds); });
}

void stepstore_options_time_limit(stepstore_options* options, uint32_t milliseconds) {
  fill_in(options, [&] { options->options.time_limit = std::chrono::milliseconds(milliseconds); });
}

void stepstore_options_on_notice(stepstore_options* options, stepstore_notice_callback callback,
                                 void* context) {
  fill_in(options, [&] {
    options->options.on_notice = [=](std::string_view text) {
      if (callback != nullptr) callback(context, std::string(text).c_str());
    };
  });
}

void stepstore_options_on_progress(stepstore_options* options, stepstore_progress_callback callback,
                                   void* context) {
  fill_in(options, [&] {
    options->options.on_progress = [=](const Progress& progress) {
      if (callback != nullptr)
        callback(context, std::string(progress.task).c_str(), progress.done, progress.total);
    };
  });
}

void stepstore_options_free(stepstore_options* options) { delete options; }

stepstore_store* stepstore_open(const char* path, const stepstore_options* options, stepstore_error** error) {
  return guarded(error, [&] {
    const auto open = std::make_shared<bool>(true);
    return new stepstore_store{Store(required(path, "path"), options_of(*required(options, "options"), open)),
                               open};
  });
}

void stepstore_close(stepstore_store* store) {
  if (store != nullptr) *store->open = false;
  delete store;
}

bool stepstore_in_transaction(const stepstore_store* store) {
  return store != nullptr && store->store.in_transaction();
}

void stepstore_set_autocommit(stepstore_store* store, bool on) {
  if (store != nullptr) store->store.set_autocommit(on);
}

void stepstore_set_quiet(stepstore_store* store, bool on) {
  if (store != nullptr) store->store.set_quiet(on);
}

void stepstore_cancel(stepstore_store* store) {
  if (store != nullptr) store->store.cancel();
}

stepstore_parameters* stepstore_parameters_new(void) { return new (std::nothrow) stepstore_parameters; }
void stepstore_parameters_add_null(stepstore_parameters* parameters) { add(parameters, Null()); }
void stepstore_parameters_add_boolean(stepstore_parameters* parameters, bool value) {
  add(parameters, value);
}
void stepstore_parameters_add_integer(stepstore_parameters* parameters, int64_t value) {
  add(parameters, value);
}
void stepstore_parameters_add_real(stepstore_parameters* parameters, double value) { add(parameters, value); }

void stepstore_parameters_add_text(stepstore_parameters* parameters, const char* text) {
  if (text == nullptr) return add(parameters, Null());
  add(parameters, text);
}

void stepstore_parameters_add_instant(stepstore_parameters* parameters, int64_t milliseconds) {
  add(parameters, Instant(std::chrono::milliseconds(milliseconds)));
}

void stepstore_parameters_add_list(stepstore_parameters* parameters, const stepstore_parameters* items) {
  if (items == nullptr) return add(parameters, Null());
  fill_in(parameters, [&] { parameters->values.emplace_back(List(values_of(items))); });
}

void stepstore_parameters_free(stepstore_parameters* parameters) { delete parameters; }

stepstore_result* stepstore_execute(stepstore_store* store, const char* text,
                                    const stepstore_parameters* parameters, stepstore_error** error) {
  return guarded(error, [&] {
    return new stepstore_result{
        required(store, "store")->store.execute(required(text, "text"), values_of(parameters))};
  });
}

stepstore_statement* stepstore_prepare(stepstore_store* store, const char* text, stepstore_error** error) {
  return guarded(error, [&] {
    return new stepstore_statement{required(store, "store")->store.prepare(required(text, "text"))};
  });
}

size_t stepstore_statement_parameter_count(const stepstore_statement* statement) {
  return statement != nullptr ? statement->statement.parameter_count() : 0;
}

stepstore_result* stepstore_statement_execute(stepstore_statement* statement,
                                              const stepstore_parameters* parameters,
                                              stepstore_error** error) {
  return guarded(error, [&] {
    return new stepstore_result{required(statement, "statement")->statement.execute(values_of(parameters))};
  });
}

void stepstore_statement_free(stepstore_statement* statement) { delete statement; }

stepstore_shape stepstore_result_shape(const stepstore_result* result) {
  return static_cast<stepstore_shape>(result != nullptr ? result->result.shape() : Shape::none);
}

const char* stepstore_result_confirmation(const stepstore_result* result) {
  return result != nullptr ? result->result.confirmation().c_str() : "";
}

size_t stepstore_result_column_count(const stepstore_result* result) {
  return result != nullptr ? result->result.columns().size() : 0;
}

const char* stepstore_result_column_name(const stepstore_result* result, size_t column) {
  return column_of(result, column).name.c_str();
}

stepstore_type stepstore_result_column_type(const stepstore_result* result, size_t column) {
  return static_cast<stepstore_type>(column_of(result, column).type);
}

const char* stepstore_result_column_unit(const stepstore_result* result, size_t column) {
  return column_of(result, column).unit.c_str();
}

bool stepstore_result_next(stepstore_result* result, stepstore_error** error) {
  return guarded(error, [&] {
    required(result, "result")->on_row = false;
    result->displayed.clear();
    result->on_row = result->result.next();
    return result->on_row;
  });
}

const stepstore_value* stepstore_result_value(const stepstore_result* result, size_t column) {
  if (column >= stepstore_result_column_count(result) || !result->on_row) return nullptr;
  return handle_of(result->result.row()[column]);
}

const char* stepstore_result_display(stepstore_result* result, size_t column) {
  const stepstore_value* value = stepstore_result_value(result, column);
  if (value == nullptr) return nullptr;
  return guarded(nullptr, [&] {
    result->displayed.resize(stepstore_result_column_count(result));
    std::optional<std::string>& text = result->displayed[column];
    if (!text) text = to_string(value_of(value));
    return text->c_str();
  });
}

void stepstore_result_free(stepstore_result* result) { delete result; }

stepstore_type stepstore_value_type(const stepstore_value* value) {
  return static_cast<stepstore_type>(value_of(value).index());
}

bool stepstore_value_boolean(const stepstore_value* value) { return get<bool>(value); }
int64_t stepstore_value_integer(const stepstore_value* value) { return get<std::int64_t>(value); }
double stepstore_value_real(const stepstore_value* value) { return get<double>(value); }
const char* stepstore_value_text(const stepstore_value* value) { return get<std::string>(value).c_str(); }

int64_t stepstore_value_instant(const stepstore_value* value) {
  return get<Instant>(value).time_since_epoch().count();
}

size_t stepstore_value_length(const stepstore_value* value) {
  return get<std::string>(value).size() + get<List>(value).size();
}

const stepstore_value* stepstore_value_item(const stepstore_value* list, size_t index) {
  const List& items = get<List>(list);
  return index < items.size() ? handle_of(items[index]) : nullptr;
}
