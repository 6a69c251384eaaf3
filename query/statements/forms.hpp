#pragma once

#include <string>
#include <string_view>
#include <vector>

// Every statement of the language: its form, what it may do, its handler and its help.
namespace stepstore {

class Call;
struct Answer;

enum class Effect {
  reads,     // the store alone, in one snapshot
  exports,   // reads the store, if it likes, and reads or writes other files
  writes,    // runs inside a transaction, with a Writer
  controls,  // changes the store through Call::context().connection(), outside any transaction of its own
};

// Either kind of function converts to a handler.
struct Handler {
  Handler(Answer (*function)(Call&)) : answers(function) {}
  Handler(void (*function)(Call&)) : acts(function) {}

  Answer (*answers)(Call&) = nullptr;
  void (*acts)(Call&) = nullptr;
};

struct StatementForm {
  // See syntax/pattern.hpp. Its first word is the verb. Those that change the store may also end in
  // `because`.
  std::string_view pattern;
  Effect effect;
  Handler handler;
  std::string_view help;
  std::string_view example;  // runs on the example fleet
  // What <fields> may set. If empty, the handler decides.
  std::vector<std::string_view> fields = {};
};

// Of several forms with one verb, the first that matches wins.
const std::vector<StatementForm>& statement_forms();
// The form of a statement that begins with no verb.
const StatementForm& question_form();

std::string_view verb_of(const StatementForm& form);
// The pattern for people: install UNIT in SLOT [at TIME].
std::string usage_of(const StatementForm& form);

// The modules' statements.
std::vector<StatementForm> general_statements();
std::vector<StatementForm> slot_statements();
std::vector<StatementForm> location_statements();
std::vector<StatementForm> maintenance_statements();
std::vector<StatementForm> property_statements();
std::vector<StatementForm> sheet_statements();
std::vector<StatementForm> step_statements();
std::vector<StatementForm> source_statements();
std::vector<StatementForm> bill_statements();
std::vector<StatementForm> board_statements();
std::vector<StatementForm> view_statements();
std::vector<StatementForm> merge_statements();
std::vector<StatementForm> archive_statements();
std::vector<StatementForm> validate_statements();

}  // namespace stepstore
