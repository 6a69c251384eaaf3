#include "query/statements/form_fields.hpp"

#include "query/arguments/call.hpp"
#include "query/sql/answer.hpp"
#include "query/words/property_words.hpp"
#include "store/base/text.hpp"

namespace stepstore {

const Kind* kind_added_by(const StatementForm& form, Context& context) {
  const std::string_view verb = verb_of(form);
  if (verb == "install" || verb == "move") return &context.kind(verb == "move" ? "move" : "installation");
  if (verb != "add" || form.fields.empty()) return nullptr;
  return context.vocabulary().singular(split(form.pattern, ' ').at(1));
}

std::vector<std::string_view> allowed_fields(const StatementForm& form, Context& context) {
  const Kind* kind = kind_added_by(form, context);
  return kind != nullptr ? with_properties(context, *kind, form.fields) : form.fields;
}

Answer handle(const StatementForm& form, Call& call) {
  if (!form.fields.empty())
    call.fields().allow(allowed_fields(form, call.context()), kind_added_by(form, call.context()));
  if (form.handler.answers != nullptr) return form.handler.answers(call);
  form.handler.acts(call);
  return {};
}

}  // namespace stepstore
