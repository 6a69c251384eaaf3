#include "query/syntax/builder.hpp"

#include <algorithm>
#include <array>
#include <span>

#include "query/syntax/limits.hpp"
#include "store/base/fail.hpp"
#include "store/base/text.hpp"

namespace stepstore::syntax {
namespace {

std::string unquote(std::string_view quoted) {
  const std::string mark(1, quoted.front());
  return replace_all(quoted.substr(1, quoted.size() - 2), mark + mark, mark);
}

// A time in here is not that of the enclosing set. A bracket that only groups conditions has none of its own.
bool owns_time(const Node& child, const Node& parent) {
  if (child.tag == Tag::bracket) return parent.tag != Tag::negated || child.children.size() > 1;
  return child.tag == Tag::set || child.tag == Tag::aggregate;
}

}  // namespace

std::vector<const Node*> parts(const Node& node) {
  std::vector<const Node*> found;
  for (const Node& child : node.children) {
    if (child.tag != Tag::time) found.push_back(&child);
  }
  return found;
}

std::string_view Builder::source(const Node& node) const {
  return text_.substr(node.span.begin, node.span.end - node.span.begin);
}

Word Builder::word(const Node& node) const {
  const bool quoted = node.tag == Tag::quoted || node.tag == Tag::backticked;
  return {fold(quoted ? unquote(source(node)) : source(node)), node.span};
}

Literal Builder::literal(const Node& node) const {
  if (node.tag == Tag::shifted) {
    Literal instant = literal(node.children.front());
    instant.span = node.span;
    for (std::size_t i = 1; i < node.children.size(); i += 3) {
      const double amount = literal(node.children[i + 1]).quantity.value;
      instant.shifts.push_back(
          {source(node.children[i]) == "-" ? -amount : amount, word(node.children[i + 2]).text});
    }
    return instant;
  }
  Literal literal{.form = Literal::Form::bare, .text = std::string(source(node)), .span = node.span};
  if (node.tag == Tag::quoted) {
    literal.form = Literal::Form::quoted;
    literal.text = unquote(literal.text);
  } else if (node.tag == Tag::time_text) {
    literal.form = Literal::Form::time;
  } else if (node.tag == Tag::constant) {
    literal.text = ascii_lower(literal.text);
    literal.form = literal.text == "null" ? Literal::Form::null : Literal::Form::boolean;
  } else if (node.tag == Tag::parameter) {
    literal.form = Literal::Form::parameter;
    literal.parameter = static_cast<std::size_t>(std::ranges::lower_bound(parameters_, node.span.begin) -
                                                 parameters_.begin());
  } else if (node.tag == Tag::quantity) {
    const std::optional<double> number = parse_number(source(node.children.front()));
    if (!number) fail_at(node.span, ErrorCode::invalid, "{} is out of range", literal.text);
    literal.form = Literal::Form::number;
    literal.quantity = {*number,
                        node.children.size() > 1 ? find_measure_unit(source(node.children[1]))->symbol : ""};
  }
  return literal;
}

void Builder::gather_time(const Node& node, std::optional<Time>& time) const {
  constexpr std::array<std::string_view, 4> kForms{"now", "ever", "at", "during"};
  for (const Node& child : node.children) {
    if (owns_time(child, node)) continue;
    if (child.tag != Tag::time) {
      gather_time(child, time);
      continue;
    }
    if (time) {
      throw Error(ErrorCode::syntax, "a question has one time, and this is a second",
                  "a set in brackets may have a time of its own", child.span);
    }
    time = {static_cast<Time::Form>(std::ranges::find(kForms, word(child.children.front()).text) -
                                    kForms.begin()),
            {},
            child.span};
    for (const Node& bound : std::span(child.children).subspan(1)) time->bounds.push_back(literal(bound));
  }
}

void Builder::count_step(const Node& node) {
  if (++steps_ > kMaxSteps)
    fail_at(node.span, ErrorCode::limit, "a statement may have {} phrases and steps", kMaxSteps);
}

Move Builder::move(const Node& node) const {
  Move move{word(node.children.front())};
  if (node.children.size() > 1) {
    move.repeated = node.children[1].tag == Tag::symbol;
    if (!move.repeated) move.argument = literal(node.children[1]);
  }
  return move;
}

Start Builder::start(const Node& node) {
  Start start{.span = node.span};
  if (node.tag == Tag::set) {
    start.form = Start::Form::set;
    start.set = std::make_shared<Set>(set(node));
  } else if (node.children.empty()) {
    start.form = Start::Form::name;
    start.name = literal(node);
  } else {
    const Node& first = node.children.front();
    start.form = node.tag == Tag::entities      ? Start::Form::entities
                 : node.tag == Tag::named       ? Start::Form::named
                 : first.tag == Tag::backticked ? Start::Form::category
                                                : Start::Form::word;
    start.word = word(first);
    start.spelling = source(first);
    if (node.children.size() > 1) start.name = literal(node.children[1]);
  }
  return start;
}

Path Builder::path(const Node& node) {
  const std::vector<const Node*> children = parts(node);
  for (const Node* child : children) count_step(*child);
  Path path{start(*children.front()), {}, {children.front()->span.begin, children.back()->span.end}};
  for (const Node* step : std::span(children).subspan(1)) path.steps.push_back(move(*step));
  return path;
}

Relation Builder::relation(const Node& node) {
  Relation relation{word(node.children.front()), {}, {}, {}};
  if (node.children.size() > 2) relation.radius = literal(node.children[1]);
  const Node& right = node.children.back();
  if (right.tag == Tag::path) {
    relation.path = path(right);
  } else {
    count_step(right);
    for (const Node* coordinate : parts(right)) relation.point.push_back(literal(*coordinate));
  }
  return relation;
}

Filtered Builder::filtered(const Node& node) {
  Filtered filtered{{}, path(node.children.front()), {}, {}, node.span};
  for (const Node& child : std::span(node.children).subspan(1)) {
    if (child.tag == Tag::relation) {
      if (!filtered.relations.empty() && !filtered.relations.back().path) {
        fail_at(child.span, ErrorCode::syntax,
                "nothing can nest in a point; put the phrase before it in brackets");
      }
      filtered.relations.push_back(relation(child));
    } else {
      filtered.condition = expression(child);
    }
  }
  return filtered;
}

Set Builder::set(const Node& node) {
  Set set{{}, {}, node.span};
  gather_time(node, set.time);
  for (std::size_t i = 0; i < node.children.size(); i += 2) {
    set.operands.push_back(filtered(node.children[i]));
    if (i > 0) set.operands.back().joined_by = word(node.children[i - 1]);
  }
  return set;
}

std::vector<Column> Builder::columns(const Node& node) {
  std::vector<Column> columns;
  columns.reserve(node.children.size());
  for (const Node& entry : node.children) {
    Column& column = columns.emplace_back(Column{expression(entry.children.front())});
    if (entry.children.size() == 1) continue;
    if (node.tag == Tag::order_by) {
      column.descending = word(entry.children[1]).text == "desc";
    } else if (entry.children[1].tag == Tag::parameter) {
      fail_at(entry.children[1].span, ErrorCode::syntax, "a column's title cannot be a parameter");
    } else {
      column.title = literal(entry.children[1]).text;
    }
  }
  return columns;
}

Question Builder::question(const Node& node) {
  Question question;
  for (const Node& child : node.children) {
    if (child.tag == Tag::word) question.mode = word(child);
    if (child.tag == Tag::set) question.set = set(child);
    if (child.tag == Tag::select) question.select = columns(child);
    if (child.tag == Tag::group_by) question.group_by = columns(child);
    if (child.tag == Tag::having) question.having = expression(child.children.front());
    if (child.tag == Tag::order_by) question.order_by = columns(child);
    if (child.tag == Tag::limit) question.limit = literal(child.children.front());
  }
  gather_time(node, question.set.time);
  return question;
}

Term Builder::term(const Node& node) {
  if (node.tag == Tag::set)
    return {.form = Term::Form::set, .set = std::make_shared<Set>(set(node)), .span = node.span};
  if (node.tag != Tag::list && node.tag != Tag::call) return {.items = {{literal(node)}}, .span = node.span};
  Term term{.form = Term::Form::list, .span = node.span};
  if (node.tag == Tag::call) {
    term.form = Term::Form::call;
    term.function = word(node.children.front()).text;
  }
  for (const Node& item : (node.tag == Tag::call ? node.children.back() : node).children) {
    std::vector<Literal>& literals = term.items.emplace_back();
    for (const Node& part : item.children) literals.push_back(literal(part));
  }
  return term;
}

std::vector<Assignment> Builder::assignments(const Node& node) {
  std::vector<Assignment> assignments;
  assignments.reserve(node.children.size());
  for (const Node& child : node.children)
    assignments.push_back({word(child.children[0]), term(child.children[1])});
  return assignments;
}

}  // namespace stepstore::syntax
