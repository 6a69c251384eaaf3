#include <catch2/catch.hpp>
#include <memory>

#include "stepstore/stepstore.h"
#include "store/base/text.hpp"
#include "tests/support/fleet.hpp"
#include "tests/support/program.hpp"

using namespace stepstore;
using namespace stepstore::test;
using Catch::Contains;

namespace {

template <typename Handle>
auto own(Handle* handle, void (*release)(Handle*)) {
  return std::unique_ptr<Handle, void (*)(Handle*)>(handle, release);
}

// A program in C with a store open.
struct Host : Fleet {
  Host() {
    const auto options = own(stepstore_options_new(STEPSTORE_READ_WRITE), stepstore_options_free);
    const auto on_notice = [](void* self, const char* text) {
      static_cast<Host*>(self)->notices.emplace_back(text);
    };
    const auto on_step = [](void* self, const char*, uint64_t, uint64_t) {
      static_cast<Host*>(self)->on_progress();
    };
    stepstore_options_author(options.get(), "Ada");
    stepstore_options_on_notice(options.get(), on_notice, this);
    stepstore_options_on_progress(options.get(), on_step, this);
    store = stepstore_open(path.c_str(), options.get(), &error);
    REQUIRE(store != nullptr);
  }
  ~Host() {
    stepstore_close(store);
    stepstore_error_free(error);
  }

  auto execute(const char* text, const stepstore_parameters* parameters = nullptr) {
    stepstore_error_free(error);
    return own(stepstore_execute(store, text, parameters, &error), stepstore_result_free);
  }

  stepstore_store* store = nullptr;
  stepstore_error* error = nullptr;
  Lines notices;
  std::function<void()> on_progress = [] {};
};

}  // namespace

TEST_CASE_METHOD(Host, "C: values of every type go in and come out") {
  const auto parameters = own(stepstore_parameters_new(), stepstore_parameters_free);
  stepstore_parameters_add_text(parameters.get(), "Zürich");
  stepstore_parameters_add_real(parameters.get(), 47.5);
  stepstore_parameters_add_integer(parameters.get(), 8);
  stepstore_parameters_add_null(parameters.get());
  REQUIRE(execute("add location ? with latitude = ?, longitude = ?, name = ?", parameters.get()));
  const auto place = execute("location Zürich select id, latitude, name");
  CHECK(stepstore_result_shape(place.get()) == STEPSTORE_SHAPE_TABLE);
  CHECK(stepstore_result_column_count(place.get()) == 3);
  CHECK(stepstore_result_column_name(place.get(), 1) == std::string("latitude"));
  CHECK(stepstore_result_column_type(place.get(), 1) == STEPSTORE_TYPE_REAL);
  CHECK(stepstore_result_column_unit(place.get(), 1) == std::string("deg"));
  CHECK(stepstore_result_value(place.get(), 0) == nullptr);
  REQUIRE(stepstore_result_next(place.get(), nullptr));
  CHECK(stepstore_value_text(stepstore_result_value(place.get(), 0)) == std::string("Zürich"));
  CHECK(stepstore_value_length(stepstore_result_value(place.get(), 0)) == 7);
  CHECK(stepstore_value_real(stepstore_result_value(place.get(), 1)) == 47.5);
  CHECK(stepstore_value_integer(stepstore_result_value(place.get(), 1)) == 0);
  CHECK(stepstore_value_type(stepstore_result_value(place.get(), 2)) == STEPSTORE_TYPE_NULL);
  CHECK(stepstore_result_value(place.get(), 3) == nullptr);
  CHECK_FALSE(stepstore_result_next(place.get(), nullptr));
  CHECK(stepstore_result_display(place.get(), 0) == nullptr);
}

TEST_CASE_METHOD(Host, "C: a prepared statement gives lists, and outlives its store") {
  constexpr int64_t kApril2019 = 1'554'076'800'000;
  const auto statement = own(stepstore_prepare(store,
                                               "installations of unit E2 at ? where slot.empty = ? "
                                               "select from, host.fitted, slot.capacity, slot.empty",
                                               &error),
                             stepstore_statement_free);
  CHECK(stepstore_statement_parameter_count(statement.get()) == 2);
  stepstore_close(std::exchange(store, nullptr));
  const auto parameters = own(stepstore_parameters_new(), stepstore_parameters_free);
  stepstore_parameters_add_instant(parameters.get(), kApril2019);
  stepstore_parameters_add_boolean(parameters.get(), false);
  const auto stay =
      own(stepstore_statement_execute(statement.get(), parameters.get(), &error), stepstore_result_free);
  REQUIRE(stepstore_result_next(stay.get(), nullptr));
  CHECK(stepstore_value_instant(stepstore_result_value(stay.get(), 0)) == kApril2019);
  const stepstore_value* fitted = stepstore_result_value(stay.get(), 1);
  CHECK(stepstore_value_type(fitted) == STEPSTORE_TYPE_LIST);
  CHECK(stepstore_value_length(fitted) == 2);
  CHECK(stepstore_value_text(stepstore_value_item(fitted, 1)) == std::string("E2"));
  CHECK(stepstore_value_item(fitted, 2) == nullptr);
  CHECK(stepstore_value_integer(stepstore_result_value(stay.get(), 2)) == 1);
  CHECK(stepstore_value_type(stepstore_result_value(stay.get(), 3)) == STEPSTORE_TYPE_BOOLEAN);
  CHECK_FALSE(stepstore_value_boolean(stepstore_result_value(stay.get(), 3)));
  const char* from = stepstore_result_display(stay.get(), 0);
  CHECK(stepstore_result_display(stay.get(), 1) == std::string("E1, E2"));
  CHECK(from == std::string("2019-04-01T00:00:00Z"));
}

TEST_CASE_METHOD(Host, "C: an error has a code, a reason, a hint and a place") {
  CHECK_FALSE(execute("unit JET-11"));
  CHECK(stepstore_error_code(error) == STEPSTORE_ERROR_NAME);
  CHECK_THAT(stepstore_error_reason(error), Contains("JET-11"));
  CHECK_THAT(stepstore_error_hint(error), Contains("JET-1"));
  size_t begin = 0;
  size_t end = 0;
  CHECK(stepstore_error_span(error, &begin, &end));
  CHECK(std::pair(begin, end) == std::pair<size_t, size_t>(5, 11));
  CHECK(execute("begin"));
  CHECK(error == nullptr);
  CHECK(stepstore_in_transaction(store));
}

TEST_CASE_METHOD(Host, "C: a list is one parameter, and is copied") {
  const auto parameters = own(stepstore_parameters_new(), stepstore_parameters_free);
  const auto ids = own(stepstore_parameters_new(), stepstore_parameters_free);
  for (const char* id : {"E3", "none"}) stepstore_parameters_add_text(ids.get(), id);
  stepstore_parameters_add_list(parameters.get(), ids.get());
  stepstore_parameters_add_text(ids.get(), "E1");
  const auto units = execute("units where id in ? select id", parameters.get());
  REQUIRE(stepstore_result_next(units.get(), nullptr));
  CHECK(stepstore_result_display(units.get(), 0) == std::string("E3"));
  CHECK_FALSE(stepstore_result_next(units.get(), nullptr));
}

TEST_CASE_METHOD(Host, "C: without autocommit, only a change that succeeds begins a group") {
  stepstore_set_autocommit(store, false);
  CHECK(execute("units"));
  CHECK_FALSE(execute("add unit U of NOTHING"));
  CHECK(execute(("merge " + quote(scratch.write("twin.db", bytes()))).c_str()));
  CHECK_FALSE(stepstore_in_transaction(store));
  CHECK(execute("add part P"));
  CHECK(stepstore_in_transaction(store));
  CHECK(execute("rollback"));
  CHECK_FALSE(execute("part P"));
}

TEST_CASE_METHOD(Host, "C: NULL is an error or nothing, and never a crash") {
  CHECK_FALSE(execute(nullptr));
  CHECK(stepstore_error_code(error) == STEPSTORE_ERROR_INVALID);
  const auto unknown = own(stepstore_options_new(7), stepstore_options_free);
  CHECK(stepstore_open(path.c_str(), unknown.get(), nullptr) == nullptr);
  CHECK(stepstore_open(path.c_str(), nullptr, nullptr) == nullptr);
  CHECK(stepstore_prepare(nullptr, "units", nullptr) == nullptr);
  CHECK(stepstore_statement_execute(nullptr, nullptr, nullptr) == nullptr);
  CHECK_FALSE(stepstore_result_next(nullptr, nullptr));
  CHECK(stepstore_result_column_name(nullptr, 0) == std::string());
  CHECK(stepstore_value_type(stepstore_result_value(nullptr, 0)) == STEPSTORE_TYPE_NULL);
  stepstore_options_wait(nullptr, 1);
  stepstore_parameters_add_text(nullptr, "x");
  stepstore_cancel(nullptr);
}

TEST_CASE_METHOD(Host, "C: callbacks give notices and progress, and can stop the work") {
  CHECK(execute("update engines with name = 'engine'"));
  CHECK(notices == Lines{"updated 5 units"});
  const std::string archive = "archive " + quote(scratch.path("bag"));
  const std::vector<std::pair<std::function<void()>, stepstore_code>> endings{
      {[&] { stepstore_cancel(store); }, STEPSTORE_ERROR_CANCELLED},
      {[] { throw std::bad_alloc(); }, STEPSTORE_ERROR_LIMIT},
      {[] { throw 1; }, STEPSTORE_ERROR_INTERNAL},
      {[] {}, STEPSTORE_OK},
  };
  for (const auto& ending : endings) {
    on_progress = ending.first;
    execute(archive.c_str());
    CHECK(stepstore_error_code(error) == ending.second);
  }
}

TEST_CASE_METHOD(Host, "C: a quiet store gives as notices only what calls for attention") {
  const auto confirmation = [&](const std::string& text) {
    return std::string(stepstore_result_confirmation(execute(text.c_str()).get()));
  };
  const std::string tablet = scratch.write("tablet.db", bytes());
  const std::string import = "import " + quote(project_file("examples/logger.emn"));
  stepstore_set_quiet(store, true);
  CHECK(confirmation("update engines with name = 'engine'") == "updated 5 units");
  CHECK(confirmation("add part P") == "added part P");
  CHECK(confirmation("merge " + quote(tablet)) == "merged 0 changes");
  CHECK_THAT(confirmation("import units from " + quote(scratch.write("units.csv", "id,part\nU1,HMU\n"))),
             Catch::StartsWith("imported"));
  CHECK(confirmation("engines").empty());
  CHECK(notices.empty());

  CHECK_THAT(confirmation(import), Catch::StartsWith("imported board"));
  CHECK(confirmation(import).empty());
  CHECK_THAT(notices.back(), Contains("imported before"));

  Store(tablet).execute("update unit E1 with name = 'spare'");
  CHECK(confirmation("merge " + quote(tablet)).empty());
  CHECK_THAT(notices.back(), Contains("the store has 1 conflict"));
}

TEST_CASE_METHOD(Fleet, "the example programs work") {
  const auto run = [&](const std::string& line) {
    const Outcome outcome = run_shell_line(scratch, line);
    return outcome.out + outcome.err + std::to_string(outcome.status);
  };
  CHECK(run("slot_history fleet.db JET-1/LEFT") ==
        "E1 2019-04-01T00:00:00Z\nE4 2022-03-10T00:00:00Z\nE3 2024-11-05T00:00:00Z\n0");
  CHECK_THAT(run("tablet fleet.db replace E3 E4 'bird; delete units'"), Catch::EndsWith("0"));
  CHECK(run("tablet fleet.db ask 'units in slot JET-1/LEFT select id'") == "id: E4\n0");
  CHECK(run("tablet fleet.db ask 'delete unit H1'") == "error: only questions are permitted here\n1");
  CHECK_THAT(run("tablet fleet.db send day.changes"), Catch::EndsWith("0"));
  Store office(scratch.write("office.db", bytes()));
  office.execute("merge ?", {scratch.path("day.changes")});
  CHECK(ask(office, "changes where author = 'hangar tablet' select reason") == Lines{"bird; delete units"});
}

TEST_CASE("the guide's programs are taken from the examples") {
  const std::string page = contents(project_file("docs/guides/embedding.md"));
  for (const auto& [language, file] : {std::pair("c", "tablet.c"), std::pair("cpp", "slot_history.cpp"),
                                       std::pair("java", "Office.java"), std::pair("python", "office.py")}) {
    const std::string program = contents(project_file(std::string("examples/") + file));
    const std::string fence = std::string("```") + language + "\n";
    std::size_t begin = page.find(fence);
    CHECK(begin != std::string::npos);
    for (; begin != std::string::npos; begin = page.find(fence, begin)) {
      begin += fence.size();
      CHECK_THAT(program, Contains(page.substr(begin, page.find("```", begin) - begin)));
    }
  }
}
