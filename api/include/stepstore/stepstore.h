// The C API, for hosts such as Swift, Kotlin and Dart. It mirrors stepstore.hpp.
//
// Ownership. A function that returns a pointer to non-const gives you a handle, which you pass once to its
// `_free` function, or to `stepstore_close`. Handles may be freed in any order, and freeing NULL does
// nothing. A pointer to const is borrowed from the handle that gave it. The library copies every string it is
// given.
//
// Failure. A function that can fail takes `error` last. It sets `*error` to NULL, or on failure to a new
// handle, and then returns NULL or false. `error` itself may be NULL. No exception crosses this interface.
// A function that only reads a handle gives 0, false, NULL or "" when that is NULL.
//
// Threads. A store, with its statements and results, may be used by one thread at a time, and to free is to
// use. Only `stepstore_cancel` may be called from another. Different stores are independent.
//
// Text is UTF-8 and ends with a NUL. Later versions only add functions and constants, so be ready for a
// constant that you do not know.
#ifndef STEPSTORE_STEPSTORE_H
#define STEPSTORE_STEPSTORE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct stepstore_error stepstore_error;
typedef struct stepstore_options stepstore_options;
typedef struct stepstore_store stepstore_store;
typedef struct stepstore_parameters stepstore_parameters;
typedef struct stepstore_statement stepstore_statement;
typedef struct stepstore_result stepstore_result;
typedef struct stepstore_value stepstore_value;

const char* stepstore_version(void);

// Errors. The failed statement changed nothing.

typedef int32_t stepstore_code;
enum {
  STEPSTORE_OK = 0,
  STEPSTORE_ERROR_SYNTAX = 1,      // the text is no statement
  STEPSTORE_ERROR_NAME = 2,        // a word or name is unknown or ambiguous
  STEPSTORE_ERROR_INVALID = 3,     // a value or a request makes no sense
  STEPSTORE_ERROR_RULE = 4,        // the change would break a rule of the model
  STEPSTORE_ERROR_FORMAT = 5,      // a file is malformed, foreign, or of a newer format
  STEPSTORE_ERROR_LIMIT = 6,       // input is past a documented limit, or memory ran out
  STEPSTORE_ERROR_IO = 7,          // the operating system refused, or the disk is full
  STEPSTORE_ERROR_BUSY = 8,        // another process held the store for longer than the wait allows
  STEPSTORE_ERROR_DENIED = 9,      // the store's access mode does not permit the statement
  STEPSTORE_ERROR_CANCELLED = 10,  // stopped by stepstore_cancel or by the time limit
  STEPSTORE_ERROR_INTERNAL = 11
};

stepstore_code stepstore_error_code(const stepstore_error* error);
const char* stepstore_error_reason(const stepstore_error* error);
// What to do about it, or "".
const char* stepstore_error_hint(const stepstore_error* error);
// Whether the error has a place in the statement's text: the bytes from `*begin` up to `*end`.
bool stepstore_error_span(const stepstore_error* error, size_t* begin, size_t* end);
void stepstore_error_free(stepstore_error* error);

// Options. If memory runs out while they are made or set, it is stepstore_open that fails.

typedef int32_t stepstore_access;
enum {
  STEPSTORE_READ_WRITE = 0,
  STEPSTORE_READ_ONLY = 1,      // never changes the store, but may export files
  STEPSTORE_QUESTIONS_ONLY = 2  // for untrusted text: changes nothing and touches no other file
};

// Callbacks run on the thread that runs the statement, and their strings last until they return. They may
// call stepstore_cancel, and nothing else of that store. `total` is 0 when it is unknown.
typedef void (*stepstore_notice_callback)(void* context, const char* text);
typedef void (*stepstore_progress_callback)(void* context, const char* task, uint64_t done, uint64_t total);

stepstore_options* stepstore_options_new(stepstore_access access);
// Recorded with each change.
void stepstore_options_author(stepstore_options* options, const char* author);
// How long to wait for another process to let go of the store; 5000 unless set.
void stepstore_options_wait(stepstore_options* options, uint32_t milliseconds);
// For a statement and the reading of its rows; 0, which is none, unless set.
void stepstore_options_time_limit(stepstore_options* options, uint32_t milliseconds);
// No callback runs once its store is closed. Until then `context` must stay valid.
void stepstore_options_on_notice(stepstore_options* options, stepstore_notice_callback callback,
                                 void* context);
void stepstore_options_on_progress(stepstore_options* options, stepstore_progress_callback callback,
                                   void* context);
void stepstore_options_free(stepstore_options* options);

// Stores.

// Refuses a file that is no store, or is of a newer format, and leaves it untouched. A missing file is
// created by the first change that succeeds. The options are copied, and must not be NULL.
stepstore_store* stepstore_open(const char* path, const stepstore_options* options, stepstore_error** error);
// Rolls back an open `begin`. The file stays open until the store's statements and results are freed too.
void stepstore_close(stepstore_store* store);
bool stepstore_in_transaction(const stepstore_store* store);
// It is on at first. While it is off, a change outside a group begins one, as DB-API and JDBC expect.
void stepstore_set_autocommit(stepstore_store* store, bool on);
// It is off at first. While it is on, a notice that only says what a statement did, such as "merged 3
// changes", becomes the confirmation of its result instead. The notices that remain call for attention.
void stepstore_set_quiet(stepstore_store* store, bool on);
// Makes the running statement, if any, fail. Safe in a signal handler, and on any thread until the store
// closes.
void stepstore_cancel(stepstore_store* store);

// Values for the `?` of a statement, in the order in which they are added. They stand for names, literals and
// times, never for syntax. If memory runs out while they are made or added, it is the statement that fails.

stepstore_parameters* stepstore_parameters_new(void);
void stepstore_parameters_add_null(stepstore_parameters* parameters);
void stepstore_parameters_add_boolean(stepstore_parameters* parameters, bool value);
void stepstore_parameters_add_integer(stepstore_parameters* parameters, int64_t value);
void stepstore_parameters_add_real(stepstore_parameters* parameters, double value);
// NULL adds a null.
void stepstore_parameters_add_text(stepstore_parameters* parameters, const char* text);
// Milliseconds since 1970-01-01T00:00:00Z.
void stepstore_parameters_add_instant(stepstore_parameters* parameters, int64_t milliseconds);
// One parameter, as for `id in ?`: a copy of the values in `items`, which hold no list. NULL adds a null.
void stepstore_parameters_add_list(stepstore_parameters* parameters, const stepstore_parameters* items);
void stepstore_parameters_free(stepstore_parameters* parameters);

// Statements. `parameters` may be NULL if there is no `?`.

// Runs the statements of `text` in order, up to the first error, and returns the result of the last. Each is
// atomic. One that fails inside `begin` is undone alone, and the group stays open.
stepstore_result* stepstore_execute(stepstore_store* store, const char* text,
                                    const stepstore_parameters* parameters, stepstore_error** error);
// One statement, parsed once. Its names and `now` are resolved each time it runs.
stepstore_statement* stepstore_prepare(stepstore_store* store, const char* text, stepstore_error** error);
size_t stepstore_statement_parameter_count(const stepstore_statement* statement);
stepstore_result* stepstore_statement_execute(stepstore_statement* statement,
                                              const stepstore_parameters* parameters,
                                              stepstore_error** error);
void stepstore_statement_free(stepstore_statement* statement);

// Results. Rows are computed as they are read, and the store has a read lock until the last is read or the
// result is freed. Columns count from 0.

typedef int32_t stepstore_shape;
enum {
  STEPSTORE_SHAPE_NONE = 0,  // no columns and no rows: the result of a change
  STEPSTORE_SHAPE_TABLE = 1,
  STEPSTORE_SHAPE_FINDINGS = 2,  // a table in which every row is something wrong
  STEPSTORE_SHAPE_TEXT = 3,      // one column of lines
  STEPSTORE_SHAPE_TREE = 4,      // a table in depth-first order, whose first column is the depth
  STEPSTORE_SHAPE_TIMELINE = 5   // a table of periods
};

typedef int32_t stepstore_type;
enum {
  STEPSTORE_TYPE_NULL = 0,  // of a column: its values may have any type
  STEPSTORE_TYPE_BOOLEAN = 1,
  STEPSTORE_TYPE_INTEGER = 2,
  STEPSTORE_TYPE_REAL = 3,
  STEPSTORE_TYPE_TEXT = 4,
  STEPSTORE_TYPE_INSTANT = 5,
  STEPSTORE_TYPE_LIST = 6  // of a value only: its items have the column's type
};

stepstore_shape stepstore_result_shape(const stepstore_result* result);
// For a person: what the statement did. It is "" for a question, and where a notice has said it.
const char* stepstore_result_confirmation(const stepstore_result* result);
size_t stepstore_result_column_count(const stepstore_result* result);
const char* stepstore_result_column_name(const stepstore_result* result, size_t column);
stepstore_type stepstore_result_column_type(const stepstore_result* result, size_t column);
// "mm", "km", "deg", or "".
const char* stepstore_result_column_unit(const stepstore_result* result, size_t column);
// Moves to the next row, at first to the first. False at the end, and on failure.
bool stepstore_result_next(stepstore_result* result, stepstore_error** error);
// A cell of the current row, valid until the next row. NULL if there is no such cell.
const stepstore_value* stepstore_result_value(const stepstore_result* result, size_t column);
// Any cell as text, valid until the next row: a null is "", an instant is ISO 8601 in UTC, and a list is
// joined by ", ". NULL if there is no such cell, or memory ran out.
const char* stepstore_result_display(stepstore_result* result, size_t column);
void stepstore_result_free(stepstore_result* result);

// Values. Nothing is converted: one of another type gives 0, false or "".

stepstore_type stepstore_value_type(const stepstore_value* value);
bool stepstore_value_boolean(const stepstore_value* value);
int64_t stepstore_value_integer(const stepstore_value* value);
double stepstore_value_real(const stepstore_value* value);
const char* stepstore_value_text(const stepstore_value* value);
// Milliseconds since 1970-01-01T00:00:00Z.
int64_t stepstore_value_instant(const stepstore_value* value);
// The bytes of a text, which may hold a NUL if it was imported, or the items of a list.
size_t stepstore_value_length(const stepstore_value* value);
// NULL if there is no such item.
const stepstore_value* stepstore_value_item(const stepstore_value* list, size_t index);

#ifdef __cplusplus
}
#endif

#endif
