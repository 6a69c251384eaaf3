// The native methods of stepstore.Native, each a call of the C API. A handle travels as a long, and text as
// UTF-8 in a byte array, since JNI's own strings spell a character beyond the Basic Multilingual Plane
// wrongly.
#include <jni.h>

#include <cstdint>
#include <memory>
#include <new>
#include <string>
#include <string_view>
#include <vector>

#include "stepstore/stepstore.h"

#define NATIVE(type, name) extern "C" JNIEXPORT type JNICALL Java_stepstore_Native_##name

namespace {

// Notices wait here until the call returns, so that no Java code runs inside the library.
struct OpenStore {
  stepstore_store* store = nullptr;
  std::vector<std::string> notices;
  std::size_t taken = 0;
};

template <typename Pointee>
Pointee* from(jlong handle) {
  return reinterpret_cast<Pointee*>(static_cast<std::intptr_t>(handle));  // NOLINT(performance-no-int-to-ptr)
}

jlong handle_of(const void* pointer) { return static_cast<jlong>(reinterpret_cast<std::intptr_t>(pointer)); }

// The bytes of an array that ends with a NUL. Null, with an exception pending, if memory ran out.
class Utf8 {
 public:
  Utf8(JNIEnv* env, jbyteArray array)
      : env_(env),
        array_(array),
        bytes_(env->ExceptionCheck() ? nullptr : env->GetByteArrayElements(array, nullptr)) {}
  Utf8(const Utf8&) = delete;
  Utf8& operator=(const Utf8&) = delete;
  ~Utf8() {
    if (bytes_ != nullptr) env_->ReleaseByteArrayElements(array_, bytes_, JNI_ABORT);
  }

  [[nodiscard]] const char* text() const { return reinterpret_cast<const char*>(bytes_); }

 private:
  JNIEnv* env_;
  jbyteArray array_;
  jbyte* bytes_;
};

jbyteArray array_of(JNIEnv* env, std::string_view text) {
  const auto size = static_cast<jsize>(text.size());
  jbyteArray array = env->ExceptionCheck() ? nullptr : env->NewByteArray(size);
  if (array != nullptr) env->SetByteArrayRegion(array, 0, size, reinterpret_cast<const jbyte*>(text.data()));
  return array;
}

// Where a call puts its error. At the end of its scope, Native.fail throws that.
class Failure {
 public:
  Failure(JNIEnv* env, jclass native, jbyteArray text) : env_(env), native_(native), text_(text) {}
  Failure(const Failure&) = delete;
  Failure& operator=(const Failure&) = delete;

  ~Failure() {
    if (error_ == nullptr) return;
    std::size_t begin = 0;
    std::size_t end = 0;
    const bool placed = stepstore_error_span(error_, &begin, &end);
    jbyteArray reason = array_of(env_, stepstore_error_reason(error_));
    jbyteArray hint = array_of(env_, stepstore_error_hint(error_));
    jmethodID fail =
        env_->ExceptionCheck() ? nullptr : env_->GetStaticMethodID(native_, "fail", "(I[B[B[BII)V");
    if (fail != nullptr) {
      env_->CallStaticVoidMethod(native_, fail, static_cast<jint>(stepstore_error_code(error_)), reason, hint,
                                 placed ? text_ : nullptr, static_cast<jint>(begin), static_cast<jint>(end));
    }
    stepstore_error_free(error_);
  }

  stepstore_error** error() { return &error_; }

 private:
  JNIEnv* env_;
  jclass native_;
  jbyteArray text_;
  stepstore_error* error_ = nullptr;
};

// Should memory run out here, the C API reports that.
void keep_notice(void* open, const char* text) { static_cast<OpenStore*>(open)->notices.emplace_back(text); }

stepstore_store* store_of(jlong handle) { return from<OpenStore>(handle)->store; }
stepstore_parameters* parameters_of(jlong handle) { return from<stepstore_parameters>(handle); }
stepstore_result* result_of(jlong handle) { return from<stepstore_result>(handle); }
const stepstore_value* value_of(jlong handle) { return from<const stepstore_value>(handle); }
std::size_t index_of(jint index) { return static_cast<std::size_t>(index); }

}  // namespace

NATIVE(jbyteArray, version)(JNIEnv* env, jclass) { return array_of(env, stepstore_version()); }

NATIVE(jlong, open)
(JNIEnv* env, jclass native, jbyteArray path, jint access, jbyteArray author, jint wait, jint time_limit) {
  std::unique_ptr<OpenStore> open(new (std::nothrow) OpenStore);
  stepstore_options* options = open ? stepstore_options_new(access) : nullptr;
  stepstore_options_author(options, Utf8(env, author).text());
  stepstore_options_wait(options, static_cast<std::uint32_t>(wait));
  stepstore_options_time_limit(options, static_cast<std::uint32_t>(time_limit));
  stepstore_options_on_notice(options, keep_notice, open.get());
  Failure failure(env, native, nullptr);
  stepstore_store* store = stepstore_open(Utf8(env, path).text(), options, failure.error());
  stepstore_options_free(options);
  if (store == nullptr) return 0;
  stepstore_set_quiet(store, true);
  open->store = store;
  return handle_of(open.release());
}

NATIVE(void, close)(JNIEnv*, jclass, jlong store) {
  stepstore_close(store_of(store));
  delete from<OpenStore>(store);
}

NATIVE(jboolean, inTransaction)(JNIEnv*, jclass, jlong store) {
  return stepstore_in_transaction(store_of(store));
}
NATIVE(void, cancel)(JNIEnv*, jclass, jlong store) { stepstore_cancel(store_of(store)); }

NATIVE(jbyteArray, takeNotice)(JNIEnv* env, jclass, jlong store) {
  OpenStore& open = *from<OpenStore>(store);
  if (open.taken < open.notices.size()) return array_of(env, open.notices[open.taken++]);
  open.notices.clear();
  open.taken = 0;
  return nullptr;
}

NATIVE(jlong, newParameters)(JNIEnv*, jclass) { return handle_of(stepstore_parameters_new()); }
NATIVE(void, freeParameters)(JNIEnv*, jclass, jlong to) { stepstore_parameters_free(parameters_of(to)); }
NATIVE(void, addNull)(JNIEnv*, jclass, jlong to) { stepstore_parameters_add_null(parameters_of(to)); }
NATIVE(void, addBoolean)(JNIEnv*, jclass, jlong to, jboolean value) {
  stepstore_parameters_add_boolean(parameters_of(to), value != 0);
}
NATIVE(void, addInteger)(JNIEnv*, jclass, jlong to, jlong value) {
  stepstore_parameters_add_integer(parameters_of(to), value);
}
NATIVE(void, addReal)(JNIEnv*, jclass, jlong to, jdouble value) {
  stepstore_parameters_add_real(parameters_of(to), value);
}
NATIVE(void, addText)(JNIEnv* env, jclass, jlong to, jbyteArray text) {
  stepstore_parameters_add_text(parameters_of(to), Utf8(env, text).text());
}
NATIVE(void, addInstant)(JNIEnv*, jclass, jlong to, jlong milliseconds) {
  stepstore_parameters_add_instant(parameters_of(to), milliseconds);
}
NATIVE(void, addList)(JNIEnv*, jclass, jlong to, jlong items) {
  stepstore_parameters_add_list(parameters_of(to), parameters_of(items));
}

NATIVE(jlong, execute)(JNIEnv* env, jclass native, jlong store, jbyteArray text, jlong parameters) {
  Failure failure(env, native, text);
  return handle_of(
      stepstore_execute(store_of(store), Utf8(env, text).text(), parameters_of(parameters), failure.error()));
}

NATIVE(jlong, prepare)(JNIEnv* env, jclass native, jlong store, jbyteArray text) {
  Failure failure(env, native, text);
  return handle_of(stepstore_prepare(store_of(store), Utf8(env, text).text(), failure.error()));
}

NATIVE(jint, parameterCount)(JNIEnv*, jclass, jlong statement) {
  return static_cast<jint>(stepstore_statement_parameter_count(from<stepstore_statement>(statement)));
}

NATIVE(jlong, executePrepared)
(JNIEnv* env, jclass native, jlong statement, jbyteArray text, jlong parameters) {
  Failure failure(env, native, text);
  return handle_of(stepstore_statement_execute(from<stepstore_statement>(statement),
                                               parameters_of(parameters), failure.error()));
}

NATIVE(void, freeStatement)(JNIEnv*, jclass, jlong statement) {
  stepstore_statement_free(from<stepstore_statement>(statement));
}

NATIVE(jint, shape)(JNIEnv*, jclass, jlong result) { return stepstore_result_shape(result_of(result)); }
NATIVE(jbyteArray, confirmation)(JNIEnv* env, jclass, jlong result) {
  return array_of(env, stepstore_result_confirmation(result_of(result)));
}
NATIVE(jint, columnCount)(JNIEnv*, jclass, jlong result) {
  return static_cast<jint>(stepstore_result_column_count(result_of(result)));
}
NATIVE(jbyteArray, columnName)(JNIEnv* env, jclass, jlong result, jint column) {
  return array_of(env, stepstore_result_column_name(result_of(result), index_of(column)));
}
NATIVE(jint, columnType)(JNIEnv*, jclass, jlong result, jint column) {
  return stepstore_result_column_type(result_of(result), index_of(column));
}
NATIVE(jbyteArray, columnUnit)(JNIEnv* env, jclass, jlong result, jint column) {
  return array_of(env, stepstore_result_column_unit(result_of(result), index_of(column)));
}

NATIVE(jboolean, next)(JNIEnv* env, jclass native, jlong result, jbyteArray text) {
  Failure failure(env, native, text);
  return stepstore_result_next(result_of(result), failure.error());
}

NATIVE(jlong, cell)(JNIEnv*, jclass, jlong result, jint column) {
  return handle_of(stepstore_result_value(result_of(result), index_of(column)));
}
NATIVE(void, freeResult)(JNIEnv*, jclass, jlong result) { stepstore_result_free(result_of(result)); }

NATIVE(jint, typeOf)(JNIEnv*, jclass, jlong value) { return stepstore_value_type(value_of(value)); }
NATIVE(jboolean, booleanOf)(JNIEnv*, jclass, jlong value) { return stepstore_value_boolean(value_of(value)); }
NATIVE(jlong, integerOf)(JNIEnv*, jclass, jlong value) { return stepstore_value_integer(value_of(value)); }
NATIVE(jdouble, realOf)(JNIEnv*, jclass, jlong value) { return stepstore_value_real(value_of(value)); }
NATIVE(jlong, instantOf)(JNIEnv*, jclass, jlong value) { return stepstore_value_instant(value_of(value)); }
NATIVE(jbyteArray, textOf)(JNIEnv* env, jclass, jlong value) {
  return array_of(env, {stepstore_value_text(value_of(value)), stepstore_value_length(value_of(value))});
}
NATIVE(jint, lengthOf)(JNIEnv*, jclass, jlong list) {
  return static_cast<jint>(stepstore_value_length(value_of(list)));
}
NATIVE(jlong, itemOf)(JNIEnv*, jclass, jlong list, jint index) {
  return handle_of(stepstore_value_item(value_of(list), index_of(index)));
}
