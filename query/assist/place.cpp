#include "query/assist/place.hpp"

#include <utility>

#include "query/vocabulary/entities.hpp"
#include "query/words/words.hpp"
#include "store/base/text.hpp"

namespace stepstore::assist {
namespace {

using syntax::Node;
using syntax::Tag;

class Walk {
 public:
  Walk(std::string_view text, std::size_t cursor, const Dictionary& dictionary)
      : text_(text), cursor_(cursor), dictionary_(dictionary) {}

  // The kind of a set or of a part of one. Fields are those of `subject`.
  const Kind* kind_of(const Node& node, const Kind* subject) {
    if (node.span.begin > cursor_) return nullptr;
    switch (node.tag) {
      case Tag::question:
        return question(node);
      case Tag::filtered:
        return filtered(node);
      case Tag::path:
        return path(node);
      case Tag::bracket:
      case Tag::aggregate:
        return narrowed(node, subject);
      case Tag::field:
        return field(node, subject);
      default:
        break;
    }
    const Kind* first = nullptr;
    for (const Node& child : node.children) {
      const Kind* kind = kind_of(child, subject);
      if (first == nullptr) first = kind;
    }
    return first;
  }

  Place place;

 private:
  [[nodiscard]] std::string word(const Node& node) const {
    const Span span = node.children.empty() ? node.span : node.children.front().span;
    return fold(text_.substr(span.begin, span.end - span.begin));
  }

  [[nodiscard]] bool typed(const Node& node) const { return node.span.begin < cursor_; }

  [[nodiscard]] const Kind* after(const Kind* kind, const Node& move) const {
    const Step* step = kind != nullptr ? kind->step(word(move)) : nullptr;
    return step != nullptr ? dictionary_.kind(step->target) : nullptr;
  }

  const Kind* question(const Node& node) {
    const Kind* kind = nullptr;
    const bool history = node.children.front().tag == Tag::word && word(node.children.front()) == "history";
    for (const Node& child : node.children) {
      const Kind* found = kind_of(child, kind);
      if (child.tag == Tag::set) kind = history ? dictionary_.kind("installation") : found;
    }
    return kind;
  }

  const Kind* filtered(const Node& node) {
    const Kind* subject = nullptr;
    place.left = nullptr;
    for (const Node& child : node.children) {
      if (child.tag == Tag::relation) {
        // `within` with a radius takes any location.
        place.left = child.children.size() == 2 ? place.reached : nullptr;
        place.preposition = word(child);
      }
      const Kind* kind = kind_of(child, subject);
      if (child.tag == Tag::path) subject = kind;
    }
    return subject;
  }

  // A `where` in brackets is about what the field before it has reached.
  const Kind* narrowed(const Node& node, const Kind* subject) {
    const Kind* reached = nullptr;
    for (bool first = true; const Node& child : node.children) {
      if (child.tag == Tag::word || child.tag == Tag::time) continue;
      if (child.tag == Tag::move) {
        if (typed(child)) reached = after(reached, child);
        place.reached = reached;
      } else if (std::exchange(first, false)) {
        reached = kind_of(child, subject);
        if (reached == nullptr) reached = place.owner;
      } else {
        kind_of(child, reached);
      }
    }
    return reached;
  }

  const Kind* start(const Node& node) {
    if (node.tag == Tag::entities) return dictionary_.kind(std::string(kEntitiesOf) + word(node));
    if (node.tag != Tag::named && node.tag != Tag::category) return kind_of(node, nullptr);
    const std::string name = word(node);
    if (const Kind* kind = vocabulary().plural(name)) return kind;
    if (const Kind* kind = vocabulary().singular(name)) return kind;
    return dictionary_.category(replace_all(name, "`", ""));
  }

  const Kind* path(const Node& node) {
    const Kind* kind = nullptr;
    for (const Node& child : node.children) {
      if (!typed(child) || child.tag == Tag::time) continue;
      kind = child.tag == Tag::move ? after(kind, child) : start(child);
      if (child.tag == Tag::set && child.span.end >= cursor_) return kind;  // the cursor is in these brackets
    }
    place.in_field = false;
    return place.reached = kind;
  }

  const Kind* field(const Node& node, const Kind* kind) {
    place.attribute = nullptr;
    for (const Node& move : node.children) {
      if (!typed(move)) break;
      place.owner = kind;
      place.attribute = kind != nullptr ? kind->attribute(word(move)) : nullptr;
      kind = after(kind, move);
    }
    place.in_field = true;
    return place.reached = kind;
  }

  std::string_view text_;
  std::size_t cursor_;
  const Dictionary& dictionary_;
};

}  // namespace

Place find_place(const syntax::Node& tree, std::string_view text, std::size_t cursor,
                 const Dictionary& dictionary) {
  Walk walk(text, cursor, dictionary);
  walk.place.answer = walk.kind_of(tree, nullptr);
  return walk.place;
}

}  // namespace stepstore::assist
