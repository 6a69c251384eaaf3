#include "exchange/tables/import.hpp"

#include <algorithm>
#include <limits>

#include "exchange/tables/guess.hpp"
#include "exchange/tables/load.hpp"
#include "exchange/tables/property_columns.hpp"
#include "store/base/fail.hpp"
#include "store/base/text.hpp"

namespace stepstore::imports {
namespace {

constexpr std::size_t kMaxRowNumbersInAnError = 20;

bool is_overlap(const Breach& breach) { return breach.rule == "capacity" || breach.rule == "one slot"; }

class Import {
 public:
  Import(Writer& writer, const Subject& subject, const sheet::Request& request, const Options& options)
      : writer_(writer),
        subject_(subject),
        request_(request),
        options_(options),
        fields_(fields_of(subject, options)) {}

  std::vector<std::string> run() {
    try {
      properties_.emplace(writer_, subject_, request_, fields_);
      QuietMonitor quiet(writer_.monitor());  // a later attempt would repeat the notices of the first
      for (bool done = attempt(problems_, writer_.monitor()); !done;) {
        sheet::Problems told_already;
        done = attempt(told_already, quiet);
      }
    } catch (const sheet::MissingColumns& error) {
      const std::string hint =
          guess_statement(writer_, subject_, fields_, request_, options_, error.sample());
      throw Error(error.code(), error.what(), hint.empty() ? error.hint() : hint, error.span());
    }
    return report_;
  }

 private:
  // False if it has been undone, to be tried again without the rows that it refused.
  bool attempt(sheet::Problems& bad_cells, Monitor& monitor) {
    std::optional<Writer::Savepoint> savepoint;
    if (options_.dry_run || options_.skip_errors) savepoint.emplace(writer_);
    const std::size_t refused_before = refusals_.rows.size();
    sheet::Table table(request_, fields_, bad_cells, monitor);
    Load load(writer_, table, refusals_, options_);
    if (properties_->may_be_in(load)) load.keep_descriptions();
    subject_.load(load);
    check_rules(load);
    if (!options_.skip_errors && !problems_.empty()) fail_rows(load);
    if (refusals_.rows.size() > refused_before) return false;
    properties_->write(load);
    report(load);
    if (savepoint && !options_.dry_run) savepoint->release();
    return true;
  }

  void check_rules(Load& load) {
    Breaches breaches = writer_.enforcer().enforce(OnBreach::keep);
    std::erase_if(breaches, [&](const Breach& breach) {
      if (!is_overlap(breach)) return false;
      overlaps_ = true;
      if (options_.keep_conflicts) load.count("kept", "conflict");
      return options_.keep_conflicts;
    });
    load.refuse_breaches(breaches);
  }

  // What would mend the rows comes first, and each way round them says what it costs.
  [[noreturn]] void fail_rows(const Load& load) const {
    for (const std::string& remark : load.remarks()) writer_.monitor().notice(remark);
    std::vector<std::string> hints;
    if (!load.advice.empty()) hints.push_back(load.advice);
    if (overlaps_ && !options_.keep_conflicts) {
      if (!load.overlap_advice.empty()) hints.push_back(load.overlap_advice);
      hints.emplace_back(
          "keep conflicts would load stays that overlap, and both would count until you resolve them");
    }
    hints.push_back(fmt::format("skip errors would leave the bad rows out, so {}", subject_.cost));
    throw Error(
        refusals_.rows.empty() ? ErrorCode::invalid : ErrorCode::rule,
        fmt::format("it has {}, so nothing was loaded\n  {}", counted(problems_.row_count(), "bad row"),
                    join(problems_.lines(kMaxRowNumbersInAnError), "\n  ")),
        join(hints, "; "));
  }

  void report(const Load& load) {
    report_ = load.remarks();
    for (const std::string& line : problems_.lines(std::numeric_limits<std::size_t>::max())) {
      report_.push_back("left out " + line);
    }
    report_.push_back(fmt::format(
        "{} {}: {}{}{}", options_.dry_run ? "dry run of" : "imported", quote(request_.path), load.summary(),
        problems_.empty() ? "" : "; left out " + counted(problems_.row_count(), "bad row"),
        options_.dry_run ? "; the store is unchanged" : ""));
  }

  Writer& writer_;
  const Subject& subject_;
  const sheet::Request& request_;
  const Options& options_;
  std::vector<sheet::Field> fields_;
  std::optional<PropertyColumns> properties_;
  sheet::Problems problems_;
  Refusals refusals_{problems_};
  bool overlaps_ = false;
  std::vector<std::string> report_;
};

}  // namespace

std::vector<sheet::Field> fields_of(const Subject& subject, const Options& options) {
  std::vector<sheet::Field> fields(subject.fields.begin(), subject.fields.end());
  if (subject.adapt != nullptr) subject.adapt(options, fields);
  if (std::ranges::any_of(fields, &sheet::Field::is_date))
    fields.push_back({.name = "zone", .type = sheet::Field::Type::zone, .match = sheet::Field::Match::never});
  return fields;
}

std::vector<std::string> import_sheet(Writer& writer, const Subject& subject, const sheet::Request& request,
                                      const Options& options) {
  try {
    return Import(writer, subject, request, options).run();
  } catch (const Error& error) {
    if (error.code() == ErrorCode::io || error.code() == ErrorCode::cancelled) throw;
    throw Error(error.code(), fmt::format("cannot import {}: {}", quote(request.path), error.what()),
                error.hint(), error.span());
  }
}

}  // namespace stepstore::imports
