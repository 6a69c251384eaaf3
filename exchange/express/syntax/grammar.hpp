#pragma once

#include "exchange/express/syntax/tokens.hpp"

// One schema of ISO 10303-11, editions 1 and 2. Beyond the standard it takes declarations in any order,
// sections and blocks that are empty, and several signs in a row.
namespace stepstore::express::syntax::grammar {

struct Name : Called<"a name", Build<Kind::name, Identifier>> {};
struct Colon : Called<":", Token<one<':'>, not_at<sor<one<'='>, ascii::string<'<', '>'>>>>> {};
using End = Is<";">;

template <typename Item>
struct Commas : Then<Item, star<Then<Is<",">, Item>>> {
  static constexpr std::string_view kExpected = Item::kExpected;
};
template <typename Item>
struct Bracketed : Called<"(", Then<Is<"(">, Commas<Item>, Is<")">>> {};
struct Names : Called<"(", Build<Kind::names, Bracketed<Name>>> {};

// Expressions

struct Expression;
struct Sum;
struct Operand;

struct Exponent : seq<one<'e', 'E'>, opt<one<'+', '-'>>, plus<digit>> {};
struct Number : Token<plus<digit>, opt<one<'.'>, star<digit>>, opt<Exponent>> {};
struct String
    : Token<Then<one<'\''>, star<sor<not_one<'\''>, two<'\''>>>, Called<"the end of a string", one<'\''>>>> {
};
struct EncodedString
    : Token<Then<one<'"'>, star<rep<8, xdigit>>, Called<"eight hexadecimal digits", one<'"'>>>> {};
struct Literal : sor<Build<Kind::number, Number>, Build<Kind::string, String>,
                     Build<Kind::encoded_string, EncodedString>,
                     Build<Kind::bits, Token<one<'%'>, plus<one<'0', '1'>>>>, Word<"?">> {};

struct Arguments : Then<Is<"(">, opt<Commas<Expression>>, Is<")">> {};
struct Qualifier : sor<Extend<Kind::attribute, Is<".">, Name>, Extend<Kind::group, Is<"\\">, Name>,
                       Extend<Kind::index, Is<"[">, Expression, opt<Then<Colon, Expression>>, Is<"]">>> {};
struct Reference : Called<"a name", Then<Name, star<Qualifier>>> {};
struct Member : Called<"an expression", Then<Expression, opt<Extend<Kind::repetition, Colon, Expression>>>> {
};
struct Below : Called<"< or <=", Word<"<=", "<">> {};
struct Primary
    : sor<Then<Name, opt<Extend<Kind::call, Arguments>>>, Literal,
          Build<Kind::parenthesized, Is<"(">, Expression, Is<")">>,
          Build<Kind::aggregate, Is<"[">, opt<Commas<Member>>, Is<"]">>,
          Build<Kind::interval, Is<"{">, Sum, Below, Sum, Below, Sum, Is<"}">>,
          Build<Kind::query, Is<"QUERY">, Is<"(">, Name, Is<"<*">, Sum, Is<"|">, Expression, Is<")">>> {};
struct Operand
    : Called<
          "an expression",
          Nested<sor<Then<Primary, star<Qualifier>>, Build<Kind::unary, Word<"NOT", "-", "+">, Operand>>>> {};

template <typename Side, Words... Operators>
struct Chain : Called<"an expression", Then<Side, star<Extend<Kind::binary, Word<Operators...>, Side>>>> {};
struct Power : Chain<Operand, "**"> {};
struct Product : Chain<Power, "*", "/", "||", "AND", "DIV", "MOD"> {};
struct Sum : Chain<Product, "+", "-", "OR", "XOR"> {};
struct Relation : Word<"=", "<>", "<=", ">=", "<", ">", ":=:", ":<>:", "IN", "LIKE"> {};
struct Expression : Called<"an expression", Then<Sum, opt<Extend<Kind::binary, Relation, Sum>>>> {};

// Types

struct Type;
struct TypeLabel : opt<Then<Colon, Called<"a name", Identifier>>> {};
struct Bounds : Build<Kind::bounds, Is<"[">, Expression, Colon, Expression, Is<"]">> {};
struct SimpleType
    : Build<Kind::simple_type, Word<"STRING", "REAL", "INTEGER", "NUMBER", "BOOLEAN", "LOGICAL", "BINARY">,
            opt<Then<Is<"(">, Expression, Is<")">, opt<Word<"FIXED">>>>> {};
struct AggregateType
    : Build<Kind::aggregate_type, Word<"SET", "LIST", "BAG", "ARRAY", "AGGREGATE">, TypeLabel, opt<Bounds>,
            Is<"OF">, opt<Word<"OPTIONAL">>, opt<Word<"UNIQUE">>, Type> {};
struct GenericType : Build<Kind::generic_type, sor<Is<"GENERIC">, Is<"GENERIC_ENTITY">>, TypeLabel> {};
struct Type : Called<"a type", Nested<sor<SimpleType, AggregateType, GenericType, Name>>> {};

struct Extension : Then<Is<"BASED_ON">, Name, opt<Then<Is<"WITH">, Names>>> {};
struct Choice : sor<Build<Kind::enumeration, Is<"ENUMERATION">, opt<sor<Then<Is<"OF">, Names>, Extension>>>,
                    Build<Kind::select, Is<"SELECT">, opt<sor<Names, Extension>>>> {};
struct Extensible
    : Then<Is<"EXTENSIBLE">, opt<Is<"GENERIC_ENTITY">>, Called<"SELECT or ENUMERATION", Choice>> {};

// Statements

struct Statement;
struct Block : Build<Kind::block, star<Statement>> {};
struct If
    : Build<Kind::if_, Is<"IF">, Expression, Is<"THEN">, Block, opt<Then<Is<"ELSE">, Block>>, Is<"END_IF">> {
};
struct Case : Build<Kind::case_, Is<"CASE">, Expression, Is<"OF">,
                    star<Build<Kind::case_action, Commas<Expression>, Colon, Statement>>,
                    opt<Build<Kind::case_action, Is<"OTHERWISE">, Colon, Statement>>, Is<"END_CASE">> {};
struct Increment : Build<Kind::increment, Name, Is<":=">, Expression, Is<"TO">, Expression,
                         opt<Then<Is<"BY">, Expression>>> {};
struct Repeat
    : Build<Kind::repeat, Is<"REPEAT">, opt<Increment>, opt<Build<Kind::while_, Is<"WHILE">, Expression>>,
            opt<Build<Kind::until, Is<"UNTIL">, Expression>>, End, Block, Is<"END_REPEAT">> {};
struct Alias : Build<Kind::alias, Is<"ALIAS">, Name, Is<"FOR">, Reference, End, Block, Is<"END_ALIAS">> {};
struct AssignmentOrCall
    : Then<Reference, Called<":=", sor<Extend<Kind::assignment, Is<":=">, Expression>,
                                       Extend<Kind::procedure_call, sor<Arguments, at<one<';'>>>>>>> {};
struct Action : sor<AssignmentOrCall, If, Build<Kind::return_, Is<"RETURN">, opt<Expression>>, Repeat, Case,
                    Alias, Then<Is<"BEGIN">, Block, Is<"END">>, Build<Kind::escape, Is<"ESCAPE">>,
                    Build<Kind::skip, Is<"SKIP">>> {};
struct Statement : Called<"a statement", Nested<sor<Then<Action, End>, Build<Kind::block, End>>>> {};

// Entities

struct Label : Then<at<Identifier, Colon>, Build<Kind::label, Identifier>, Colon> {};
template <typename Rule>
struct Labelled : sor<Then<Label, Rule>, Rule> {};
struct Where : opt<Then<Is<"WHERE">, star<Then<Build<Kind::where_rule, Labelled<Expression>>, End>>>> {};
struct Unique : opt<Then<Is<"UNIQUE">, star<Build<Kind::unique_rule, Labelled<Commas<Reference>>, End>>>> {};

struct Subtypes;
struct SubtypeTerm
    : Called<"an entity", Nested<sor<Name, Build<Kind::oneof, Is<"ONEOF">, Bracketed<Subtypes>>,
                                     Then<Is<"(">, Subtypes, Is<")">>>>> {};
struct SubtypeFactor : Called<"an entity", Chain<SubtypeTerm, "AND">> {};
struct Subtypes : Called<"an entity", Chain<SubtypeFactor, "ANDOR">> {};

struct AttributeName
    : Called<"a name", Build<Kind::attribute_name, Reference, opt<Then<Is<"RENAMED">, Name>>>> {};
struct Explicit
    : Build<Kind::explicit_attributes, Commas<AttributeName>, Colon, opt<Word<"OPTIONAL">>, Type, End> {};
struct Derived : Build<Kind::derived_attribute, AttributeName, Colon, Type, Is<":=">, Expression, End> {};
struct Inverse : Build<Kind::inverse_attribute, AttributeName, Colon, Type, Is<"FOR">, Reference, End> {};
struct Entity
    : Build<Kind::entity, Is<"ENTITY">, Name, opt<Word<"ABSTRACT">>,
            opt<Then<Is<"SUPERTYPE">, opt<Build<Kind::subtypes, Is<"OF">, Is<"(">, Subtypes, Is<")">>>>>,
            opt<Build<Kind::supertypes, Is<"SUBTYPE">, Is<"OF">, Bracketed<Name>>>, End, star<Explicit>,
            opt<Then<Is<"DERIVE">, star<Derived>>>, opt<Then<Is<"INVERSE">, star<Inverse>>>, Unique, Where,
            Is<"END_ENTITY">> {};
struct SubtypeConstraint
    : Build<Kind::subtype_constraint, Is<"SUBTYPE_CONSTRAINT">, Name, Is<"FOR">, Name, End,
            opt<Then<Word<"ABSTRACT">, Is<"SUPERTYPE">, End>>, opt<Then<Is<"TOTAL_OVER">, Names, End>>,
            opt<Build<Kind::subtypes, Subtypes, End>>, Is<"END_SUBTYPE_CONSTRAINT">> {};

// Algorithms, and the schema

struct Declaration;
struct DefinedType : Build<Kind::defined_type, Is<"TYPE">, Name, Is<"=">,
                           Called<"a type", sor<Extensible, Choice, Type>>, End, Where, Is<"END_TYPE">> {};
struct Constants
    : Then<Is<"CONSTANT">, star<Build<Kind::constant, Name, Colon, Type, Is<":=">, Expression, End>>,
           Is<"END_CONSTANT">> {};
struct Variables : Called<"a name", Build<Kind::names, Commas<Name>>> {};
struct Parameters
    : Called<"a name", Build<Kind::parameters, sor<Then<Word<"VAR">, Variables>, Variables>, Colon, Type>> {};
struct Signature : opt<Then<Is<"(">, Parameters, star<Then<End, Parameters>>, Is<")">>> {};
struct Locals : Then<Is<"LOCAL">,
                     star<Build<Kind::locals, Variables, Colon, Type, opt<Then<Is<":=">, Expression>>, End>>,
                     Is<"END_LOCAL">, End> {};
struct Body : Then<star<Declaration>, opt<Locals>, Block> {};
struct Function : Build<Kind::function, Is<"FUNCTION">, Name, Signature,
                        Called<":", Build<Kind::result, Colon, Type>>, End, Body, Is<"END_FUNCTION">> {};
struct Procedure : Build<Kind::procedure, Is<"PROCEDURE">, Name, Signature, End, Body, Is<"END_PROCEDURE">> {
};
struct Rule : Build<Kind::rule, Is<"RULE">, Name, Is<"FOR">, Names, End, Body, Where, Is<"END_RULE">> {};
struct Declaration
    : Nested<Then<sor<Entity, DefinedType, Function, Procedure, Constants, SubtypeConstraint>, End>> {};

struct Interface : Build<Kind::interface, sor<Is<"USE">, Is<"REFERENCE">>, Is<"FROM">, Name,
                         Token<star<not_one<';'>>>, End> {};
struct Schema : Build<Kind::schema, Is<"SCHEMA">, Name, opt<String>, End,
                      star<sor<Declaration, Then<Rule, End>, Interface>>,
                      Called<"a declaration or END_SCHEMA", Is<"END_SCHEMA">>, End> {};
struct File : Then<Token<success>, Called<"SCHEMA", Schema>,
                   Called<"the end of the file, as a long form is one schema", eof>> {};

}  // namespace stepstore::express::syntax::grammar
