#pragma once

#include <string>

#include "query/sql/context.hpp"
#include "query/sql/statement.hpp"

// Notices about a set that is right by the manual, and yet probably not what was meant. Each is given only if
// a further question shows that it applies, and nearly all of those are asked only when the answer is empty.
namespace stepstore {

// Whether a further question finds any row. What its meters would have to say is not about the answer, and is
// dropped.
bool probe(Context& context, const SqlStatement& statement, const sql::Select& select);
// Whether the set has anything in it. Earns no notice.
bool has_things(Context& context, const syntax::Set& set);
// The same set at another time.
syntax::Set at_time(syntax::Set set, syntax::Time time);
syntax::Set ever(syntax::Set set);

// The set as it was written but without its time, and that time behind a space.
std::string untimed_source(const Context& context, const syntax::Set& set);
std::string time_words(const Context& context, const syntax::Set& set);

// Of a date that a change records. An `expected` one may well lie ahead.
void note_odd_date(Context& context, Millis instant, bool expected);

// Call once the set has been compiled and run. `timed` says whether the time asked about chose any rows.
void note_about_set(Context& context, const syntax::Set& set, bool empty, bool timed);

}  // namespace stepstore
