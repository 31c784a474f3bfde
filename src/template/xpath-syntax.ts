// Parses an XPath expression that the engine has already accepted into a syntax tree with source positions.

export interface Span {
  readonly start: number
  readonly end: number
}

export interface Step extends Span {
  readonly axis: string
  /** A name test, or a node test with its parentheses. The step's span ends here, before any predicates. */
  readonly test: string
  /** Whether the step follows a "//". */
  readonly isDeep: boolean
  readonly predicates: readonly Syntax[]
}

export type Syntax = Span &
  (
    | { readonly kind: 'path'; readonly from: 'root' | 'context' | Syntax; readonly steps: readonly Step[] }
    | { readonly kind: 'filter'; readonly inner: Syntax; readonly predicates: readonly Syntax[] }
    | { readonly kind: 'call' | 'operator'; readonly name: string; readonly operands: readonly Syntax[] }
    | { readonly kind: 'literal' }
  )

const PART = String.raw`[A-Za-z_\x80-\uFFFF][\w.\-\x80-\uFFFF]*`
const TOKEN = new RegExp(
  String.raw`"[^"]*"|'[^']*'|\d+\.?\d*|\.\d+|\$?(?:${PART}|\*)(?::(?!:)(?:${PART}|\*))?|::|//|\.\.|[!<>]=|[^ \t\r\n]`,
  'g',
)
const OPERATORS = [['or'], ['and'], ['=', '!='], ['<', '>', '<=', '>='], ['+', '-'], ['*', 'div', 'mod'], ['|']]
const NODE_TESTS = ['text', 'node', 'comment', 'processing-instruction']

const isName = (token: string): boolean => /^[A-Za-z_*\x80-\uFFFF]/.test(token)

class Parser {
  readonly #tokens: RegExpExecArray[]
  #at = 0

  constructor(private readonly source: string) {
    this.#tokens = [...source.matchAll(TOKEN)]
  }

  expression(level = 0): Syntax {
    const start = this.#start
    if (level === OPERATORS.length) return this.#path()
    if (level === OPERATORS.length - 1 && this.#take('-'))
      return { kind: 'operator', name: '-', operands: [this.expression(level)], start, end: this.#end }
    let left = this.expression(level + 1)
    for (let name = this.#peek(); OPERATORS[level].includes(name); name = this.#peek()) {
      this.#at++
      left = { kind: 'operator', name, operands: [left, this.expression(level + 1)], start, end: this.#end }
    }
    return left
  }

  get #start(): number {
    return this.#tokens[this.#at]?.index ?? this.source.length
  }

  get #end(): number {
    const last = this.#tokens[Math.min(this.#at, this.#tokens.length) - 1]
    return last.index + last[0].length
  }

  #peek(ahead = 0): string {
    return this.#tokens[this.#at + ahead]?.[0] ?? ''
  }

  #take(token: string): boolean {
    const isThere = this.#peek() === token
    if (isThere) this.#at++
    return isThere
  }

  #predicates(): Syntax[] {
    const predicates: Syntax[] = []
    for (; this.#take('['); this.#take(']')) predicates.push(this.expression())
    return predicates
  }

  #startsStep(): boolean {
    const token = this.#peek()
    if (isName(token)) return this.#peek(1) !== '(' || NODE_TESTS.includes(token)
    return token === '@' || token === '.' || token === '..'
  }

  #path(): Syntax {
    const start = this.#start
    const from = /^\/\/?$/.test(this.#peek()) ? 'root' : this.#startsStep() ? 'context' : this.#filter()
    const steps = from === 'context' ? [this.#step(false)] : []
    while (this.#take('/') || this.#take('//')) if (this.#startsStep()) steps.push(this.#step(this.#peek(-1) === '//'))
    return typeof from === 'object' && steps.length === 0 ? from : { kind: 'path', from, steps, start, end: this.#end }
  }

  #step(isDeep: boolean): Step {
    const start = this.#start
    if (this.#take('.') || this.#take('..')) {
      const axis = this.#peek(-1) === '.' ? 'self' : 'parent'
      return { axis, test: 'node()', isDeep, predicates: [], start, end: this.#end }
    }
    let axis = this.#take('@') ? 'attribute' : 'child'
    if (this.#peek(1) === '::') {
      axis = this.#peek()
      this.#at += 2
    }
    let test = this.#peek()
    this.#at++
    if (NODE_TESTS.includes(test) && this.#take('(')) {
      test += `(${this.#take(')') ? '' : this.#peek()})`
      if (!test.endsWith('()')) this.#at += 2
    }
    return { axis, test, isDeep, start, end: this.#end, predicates: this.#predicates() }
  }

  #filter(): Syntax {
    const start = this.#start
    const name = this.#peek()
    this.#at++
    let inner: Syntax = { kind: 'literal', start, end: this.#end }
    if (name === '(') {
      inner = this.expression()
      this.#take(')')
    } else if (isName(name) && this.#take('(')) {
      const operands: Syntax[] = []
      for (; this.#peek() && !this.#take(')'); this.#take(',')) operands.push(this.expression())
      inner = { kind: 'call', name, operands, start, end: this.#end }
    }
    const predicates = this.#predicates()
    return predicates.length > 0 || name === '(' ? { kind: 'filter', inner, predicates, start, end: this.#end } : inner
  }
}

export const parseXPath = (source: string): Syntax => new Parser(source).expression()
