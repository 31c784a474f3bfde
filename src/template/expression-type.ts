// Infers the XPath type of an expression at compile time. The operator with the lowest precedence outside all brackets
// decides the type. If there is no operator, the only operand decides it.

type Scalar = string | number | boolean
type Space = ' ' | '\t' | '\n' | '\r'
type Digit = '0' | '1' | '2' | '3' | '4' | '5' | '6' | '7' | '8' | '9'

type BooleanFunction =
  | 'boolean'
  | 'not'
  | 'true'
  | 'false'
  | 'lang'
  | 'contains'
  | 'starts-with'
  | 'ends-with'
  | 'matches'
  | 'exists'
  | 'empty'
  | 'xs:boolean'
type NumberFunction =
  | 'number'
  | 'count'
  | 'sum'
  | 'floor'
  | 'ceiling'
  | 'round'
  | 'string-length'
  | 'position'
  | 'last'
  | 'abs'
  | 'min'
  | 'max'
  | 'avg'
  | 'compare'
  | 'xs:integer'
  | 'xs:decimal'

interface DeclaredTypes {
  'xs:integer': number
  'xs:decimal': string
  'xs:boolean': boolean
  'xs:date': string
  'xs:dateTime': string
}

type TrimStart<S> = S extends `${Space}${infer Rest}` ? TrimStart<Rest> : S
type Trim<S> = S extends `${infer Rest}${Space}` ? Trim<Rest> : TrimStart<S>

/** Turns each string literal into `[]`, which like any bracket ends an operand. */
type WithoutLiterals<S, Done extends string = ''> = S extends `${infer Before}"${infer Inside}`
  ? Before extends `${string}'${string}`
    ? WithoutQuoted<S, "'", Done>
    : Inside extends `${string}"${infer After}`
      ? WithoutLiterals<After, `${Done}${Before}[]`>
      : Done
  : WithoutQuoted<S, "'", Done>

type WithoutQuoted<
  S,
  Quote extends string,
  Done extends string,
> = S extends `${infer Before}${Quote}${string}${Quote}${infer After}`
  ? WithoutLiterals<After, `${Done}${Before}[]`>
  : `${Done}${S & string}`

/** The text after the `Close` that matches an `Open` just before `S`. */
type AfterGroup<S, Open extends string, Close extends string> = S extends `${infer Inside}${Close}${infer After}`
  ? Inside extends `${string}${Open}${infer Nested}`
    ? AfterGroup<`${Nested}${After}`, Open, Close>
    : After
  : ''

/** Turns each outermost group into its `Close` alone. */
type Flatten<
  S,
  Open extends string,
  Close extends string,
  Done extends string = '',
> = S extends `${infer Before}${Open}${infer Rest}`
  ? Flatten<AfterGroup<Rest, Open, Close>, Open, Close, `${Done}${Before}${Close}`>
  : `${Done}${S & string}`

type Outline<S> = Flatten<Flatten<S, '(', ')'>, '[', ']'>

// Like XPath's lexer, the types below track whether they are before, in or after an operand, since `div`, `*` and `-`
// are operators only after one. `Found` is the type that the operators so far give.

type BeforeOperand<S, Found> = S extends `${infer Char}${infer Rest}`
  ? Char extends Space | '/' | '@' | ':' | '$'
    ? BeforeOperand<Rest, Found>
    : Char extends '-'
      ? BeforeOperand<Rest, number>
      : Char extends '*' | ')' | ']' | '.' | Digit
        ? AfterOperand<Rest, Found>
        : InName<Rest, Found>
  : Found

type InName<S, Found> = S extends `${infer Char}${infer Rest}`
  ? Char extends Space | '/' | ':' | '|' | '*' | '+' | ')' | ']'
    ? AfterOperand<S, Found>
    : InName<Rest, Found>
  : Found

type AfterOperand<S, Found> = S extends `${'or' | 'and'}${string}`
  ? boolean
  : S extends `${'*' | '+' | '-' | 'div' | 'mod'}${infer Rest}`
    ? BeforeOperand<Rest, number>
    : S extends `${'/' | ':' | '|'}${infer Rest}`
      ? BeforeOperand<Rest, Found>
      : S extends `${infer _}${infer Rest}`
        ? AfterOperand<Rest, Found>
        : Found

/** The first argument in `S` and the rest, cut at the first comma outside all brackets. */
type AtComma<S, Before extends string = ''> = S extends `${infer Part},${infer Rest}`
  ? `${Outline<`${Before}${Part};`>}` extends `${string};`
    ? [`${Before}${Part}`, Rest]
    : AtComma<Rest, `${Before}${Part},`>
  : never

type IfType<S> = S extends `${string}(${infer Arguments})`
  ? AtComma<AtComma<Arguments>[1]> extends [infer Then, infer Else]
    ? BranchType<TypeOf<Trim<Then>>, TypeOf<Trim<Else>>>
    : Scalar
  : Scalar

type BranchType<Then, Else> =
  (Then & Else) | ([Then, Else] extends [number, number] | [boolean, boolean] ? never : string)

type OperandType<S, Flat> = Flat extends ')'
  ? S extends `(${infer Inner})`
    ? TypeOf<Trim<Inner>>
    : Scalar
  : Flat extends `${infer Name})`
    ? Trim<Name> extends BooleanFunction
      ? boolean
      : Trim<Name> extends NumberFunction
        ? number
        : Trim<Name> extends 'if'
          ? IfType<S>
          : string
    : Flat extends `${Digit}${string}` | `.${Digit}${string}`
      ? number
      : Flat extends `$${string}`
        ? Scalar
        : string

type TypeOf<S, Flat = Outline<S>> = Flat extends `${string}${'=' | '<' | '>'}${string}`
  ? boolean
  : BeforeOperand<Flat, unknown> extends infer Found
    ? unknown extends Found
      ? OperandType<S, Flat>
      : Found
    : never

/** An xs: function has its declared type only as the whole expression, which may be in parentheses. */
type WholeTypeOf<S, Flat = Outline<S>> = Flat extends `${infer Name})`
  ? Trim<Name> extends keyof DeclaredTypes
    ? DeclaredTypes[Trim<Name>] | null
    : [Name, S] extends ['', `(${infer Inner})`]
      ? WholeTypeOf<Trim<Inner>>
      : TypeOf<S, Flat>
  : TypeOf<S, Flat>

/** True for `string` and for a pattern such as `item[${number}]`, whose text is not known. */
type IsOpen<S extends string> = Record<never, never> extends Record<S, true> ? true : false

export type ExpressionType<S extends string> = S extends `#${string}`
  ? string
  : IsOpen<S> extends true
    ? Scalar
    : WholeTypeOf<Trim<WithoutLiterals<S>>>
