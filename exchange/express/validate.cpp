#include "exchange/express/validate.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <unordered_map>

#include "exchange/express/subtypes.hpp"
#include "exchange/express/values.hpp"
#include "store/base/fail.hpp"
#include "store/base/text.hpp"

namespace stepstore::express {
namespace {

// Most global rules read SIZEOF(QUERY(x <* things | fault(x))) = 0. Returns that query, or null.
const Expression* query_for_offenders(const Expression& condition) {
  if (condition.op != Op::equal) return nullptr;
  const Expression& size = condition.operands[0];
  const Value& zero = condition.operands[1].value;
  const bool fits = zero.is(Value::Kind::integer) && zero.integer() == 0 && size.op == Op::sizeof_;
  return fits && size.operands[0].op == Op::query ? &size.operands.front() : nullptr;
}

class Validator {
 public:
  Validator(Population& population, Report& report, Monitor& monitor, std::uint64_t max_steps)
      : population_(population),
        schema_(population.schema),
        report_(report),
        monitor_(monitor),
        evaluator_(population, max_steps, [this] { monitor_.progress(task_, done_, total_); }),
        judge_(schema_, evaluator_),
        values_(judge_) {}

  void run() {
    begin("checking instances", population_.instances.size());
    for (Instance& instance : population_.instances) {
      if (instance.layout != nullptr) check_instance(instance);
      ++done_;
    }
    begin("checking uniqueness", schema_.entities.size());
    for (const Entity& entity : schema_.entities) {
      for (const UniqueRule& rule : entity.unique_rules) check_unique(entity, rule);
      ++done_;
    }
    begin("checking global rules", schema_.global_rules.size());
    for (const Algorithm& rule : schema_.global_rules) {
      check_global(rule);
      ++done_;
    }
  }

 private:
  void begin(std::string_view task, std::uint64_t total) {
    task_ = task;
    done_ = 0;
    total_ = total;
    monitor_.progress(task_, done_, total_);
  }

  void check_instance(Instance& instance) {
    const Layout& layout = *instance.layout;
    const auto add_all = [&](const Findings& findings) {
      for (const Finding& finding : findings) report_.add(finding.rule, place_of(instance), finding.message);
    };
    const auto [of_layout, is_new] = subtype_findings_.try_emplace(&layout);
    if (is_new) of_layout->second = check_subtypes(layout);
    add_all(of_layout->second);

    const Value self(&instance);
    const Evaluator::Frame frame(evaluator_, self);
    for (const Layout::Field& field : layout.fields) add_all(values_.check(self, field));
    for (const Entity* entity : layout.entities) {
      for (const WhereRule& rule : entity->rules) check_rule(rule, place_of(instance));
    }
  }

  void check_rule(const WhereRule& rule, part21::Place place) {
    if (const auto fault = judge_.fault_of(rule, !report_.has_enough_of(rule.name)))
      report_.add(rule.name, place, *fault);
  }

  // An instance that lacks one of the values is like no other.
  void check_unique(const Entity& entity, const UniqueRule& rule) {
    const auto hash = [](const Value& key) { return key.hash(); };
    std::unordered_map<Value, const Instance*, decltype(hash), decltype(&identical)> holders(0, hash,
                                                                                             identical);
    for (const Value& self : evaluator_.all(entity).aggregate().values) {
      const Instance& instance = self.instance();
      const auto failure = judge_.attempt(rule.name, [&] {
        const Evaluator::Frame frame(evaluator_, self);
        Aggregate key(Collection::list, evaluator_.heap());
        for (const Expression& attribute : rule.attributes) key.add(evaluator_.evaluate(attribute));
        if (key.contains({})) return;
        const auto [holder, is_new] = holders.emplace(Value(std::move(key)), &instance);
        if (is_new) return;
        std::vector<std::string> facts;
        for (const Value& value : holder->first.aggregate().values)
          facts.push_back(concat({squeezed(rule.attributes[facts.size()].text), " ", show(value)}));
        report_.add(rule.name, place_of(instance),
                    fmt::format("#{} on line {} also has {}", holder->second->number, holder->second->line,
                                join(facts, " and ")));
      });
      if (failure) report_.add(rule.name, place_of(instance), *failure);
    }
  }

  void check_global(const Algorithm& global) {
    const Evaluator::Frame frame(evaluator_, global, Values(&evaluator_.heap()));
    const auto failure = judge_.attempt(global.name, [&] { evaluator_.run(global.body); });
    for (const WhereRule& rule : global.rules) {
      if (failure) {
        report_.add(rule.name, {}, *failure);
      } else if (const Expression* query = query_for_offenders(rule.condition)) {
        name_offenders(rule, *query);
      } else {
        check_rule(rule, {});
      }
    }
  }

  void name_offenders(const WhereRule& rule, const Expression& query) {
    Value source;
    const auto failure = judge_.attempt(rule.name, [&] { source = evaluator_.evaluate(query.operands[0]); });
    if (failure || !source.is(Value::Kind::aggregate) || source.aggregate().collection == Collection::array)
      return failure ? report_.add(rule.name, {}, *failure) : check_rule(rule, {});
    const Expression& condition = query.operands[1];
    for (const Value& member : source.aggregate().values) {
      evaluator_.variable(query.variable) = member;
      bool offends = false;
      auto fault = judge_.attempt(rule.name, [&] { offends = evaluator_.test(condition) == Logical::yes; });
      if (offends) {
        fault = report_.has_enough_of(rule.name)
                    ? ""
                    : fmt::format("nothing in {} may have {}{}", judge_.quoted(query.operands[0].text),
                                  judge_.quoted(condition.text), judge_.circumstances(condition));
      }
      const bool has_place = member.is(Value::Kind::instance) && member.instance().layout != nullptr &&
                             !member.instance().is_constructed();
      if (fault) report_.add(rule.name, has_place ? place_of(member.instance()) : part21::Place(), *fault);
    }
  }

  Population& population_;
  const Schema& schema_;
  Report& report_;
  Monitor& monitor_;
  std::string_view task_;
  std::uint64_t done_ = 0;
  std::uint64_t total_ = 0;
  Evaluator evaluator_;
  Judge judge_;
  ValueChecker values_;
  std::unordered_map<const Layout*, Findings> subtype_findings_;
};

}  // namespace

Validation validate(const part21::Opener& open, const std::string& file, const Schema& schema,
                    Monitor& monitor, const ValidationOptions& options) {
  Population population(schema);
  Report report(options.excuse);
  try {
    read_population(open, file, population, report);
    Validator(population, report, monitor, options.max_steps == 0 ? kMaxSteps : options.max_steps).run();
  } catch (const Unevaluable& failure) {
    fail(ErrorCode::limit, "{}: {}", quote(file), failure.reason);
  }
  return {report.take(), report.excused(), population.instances.size(), population.foreign.size(),
          population.schema_names};
}

Validation validate_file(const std::string& path, const Schema& schema, Monitor& monitor,
                         const ValidationOptions& options) {
  return validate([&] { return part21::open_watched(path, monitor); }, path, schema, monitor, options);
}

bool is_under(const std::string& path, const Schema& schema, Monitor& monitor) {
  const std::vector<std::string> names =
      schemas_in_header([&] { return part21::open_watched(path, monitor); });
  return std::ranges::count(names, ascii_upper(schema.name)) > 0;
}

}  // namespace stepstore::express
