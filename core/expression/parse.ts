import { LIMITS } from '../limits.ts';
import { InputError, quote } from '../problems.ts';
import { parseUnit, tryParseUnit, type Unit } from '../units.ts';

/** Operators are calls too: `a + b` calls `+`, `-a` calls `negate`, `[a, b]` calls `[,]` and `a[i]` calls `[]`. */
export type Syntax =
  | { readonly kind: 'number'; readonly value: number; readonly unit?: Unit; readonly unitText?: string }
  | { readonly kind: 'name'; readonly name: string }
  | { readonly kind: 'call'; readonly name: string; readonly args: readonly Syntax[]; readonly depth: number };

const SPACE = /\s*/y;
const NUMBER = /(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?/y;
const NAME = /[\p{L}_$][\p{L}\d_]*(?:\.[\p{L}_][\p{L}\d_]*)*/uy;
const OPERATOR = /\*\*|<=|>=|==|!=|&&|\|\||(?:and|or)(?![\p{L}\d_])|[-+*/^<>?]/uy;
const PREFIX = /[-+!]|not(?![\p{L}\d_])/uy;
const UNIT_START = /[\p{L}°%]|1\//uy;
// A unit has no space around its operators, which is what tells `2 m/s` from `2 m / s`.
const UNIT_TEXT = /(?:[\p{L}\d°%/.·^()]|-(?=\d)| (?=[\p{L}°])){1,60}/uy;
const WORD_CHARACTER = /[\p{L}\d_]/u;

const PRECEDENCE = new Map(
  ['?', '||', '&&', '< <= > >= == !=', '+ -', '* /', 'prefix', '^'].flatMap((level, rank) =>
    level.split(' ').map((operator) => [operator, rank + 1] as const),
  ),
);
const SPELLINGS = new Map(Object.entries({ '**': '^', and: '&&', or: '||', not: '!' }));

class Parser {
  private position = 0;
  private nesting = 0;

  constructor(private readonly text: string) {}

  parse(): Syntax {
    const tree = this.expression(0);
    this.match(SPACE);
    if (this.position < this.text.length) this.fail('an operator');
    return tree;
  }

  private expression(weakest: number): Syntax {
    if (++this.nesting > LIMITS.expressionNesting) {
      throw new InputError(`An expression may nest at most ${LIMITS.expressionNesting} levels deep.`);
    }
    let left = this.prefixed();
    for (let previous = ''; ; ) {
      const start = this.position;
      const spelt = this.match(OPERATOR) ?? '';
      const operator = SPELLINGS.get(spelt) ?? spelt;
      const rank = PRECEDENCE.get(operator) ?? -1;
      if (rank < weakest) {
        this.position = start;
        this.nesting--;
        return left;
      }
      // `0 < x < 1` would compare a truth value with 1, which is never what is meant.
      if (/^[<>]/.test(previous) && /^[<>]/.test(operator)) {
        const message = `Cannot read ${quote(this.text)}: comparisons do not chain.`;
        throw new InputError({ message, hint: 'Write a < b && b < c.' });
      }
      previous = operator;
      if (operator === '?') {
        const whenTrue = this.expression(0);
        this.expect(':');
        left = call('if', [left, whenTrue, this.expression(rank)]);
      } else left = call(operator, [left, this.expression(operator === '^' ? rank : rank + 1)]);
    }
  }

  private prefixed(): Syntax {
    const prefix = this.match(PREFIX);
    if (!prefix) return this.indexed();
    const operand = this.expression(PRECEDENCE.get(prefix === 'not' ? '<' : 'prefix') ?? 0);
    if (prefix === '+') return operand;
    if (prefix !== '-') return call('!', [operand]);
    // The sign belongs to the number, or -10 degC would be -283.15 K.
    return operand.kind === 'number' ? { ...operand, value: -operand.value } : call('negate', [operand]);
  }

  private indexed(): Syntax {
    let tree = this.atom();
    while (this.accept('[')) tree = call('[]', [tree, ...this.list(']')]);
    return tree;
  }

  private atom(): Syntax {
    const digits = this.match(NUMBER);
    if (digits) return { kind: 'number', value: Number(digits), ...this.unit() };
    const name = this.match(NAME);
    if (name) return this.accept('(') ? call(name, this.list(')')) : { kind: 'name', name };
    if (this.accept('[')) return call('[,]', this.list(']'));
    if (!this.accept('(')) this.fail('a number, a name or "("');
    const inner = this.expression(0);
    this.expect(')');
    return inner;
  }

  /** The longest unit that follows a number. */
  private unit(): { unit?: Unit; unitText?: string } {
    const start = this.position;
    const follows = !this.match(OPERATOR) && this.match(UNIT_START);
    this.position = start;
    const candidate = follows && this.match(UNIT_TEXT);
    if (!candidate) return {};
    const from = this.position - candidate.length;
    for (let length = candidate.length; length > 0; length--) {
      const unitText = candidate.slice(0, length);
      const unit = !WORD_CHARACTER.test(this.text[from + length] ?? ' ') && tryParseUnit(unitText);
      this.position = from + length;
      if (unit) return { unit, unitText: unitText.trim() };
    }
    return { unit: parseUnit(candidate) };
  }

  private list(close: string): Syntax[] {
    const items: Syntax[] = [];
    if (this.accept(close)) return items;
    do items.push(this.expression(0));
    while (this.accept(','));
    this.expect(close);
    return items;
  }

  private match(pattern: RegExp): string | undefined {
    SPACE.lastIndex = this.position;
    SPACE.test(this.text);
    pattern.lastIndex = SPACE.lastIndex;
    const found = pattern.exec(this.text)?.[0];
    if (found !== undefined) this.position = pattern.lastIndex;
    return found;
  }

  private accept(mark: string): boolean {
    this.match(SPACE);
    const found = this.text[this.position] === mark;
    if (found) this.position++;
    return found;
  }

  private expect(mark: string): void {
    if (!this.accept(mark)) this.fail(`"${mark}"`);
  }

  private fail(expected: string): never {
    const rest = this.text.slice(this.position);
    const found = rest ? `at character ${this.position + 1}, found ${quote(rest.slice(0, 12))}` : 'at the end';
    const hint = /^,\d/.test(rest) ? 'Write decimals with a point.' : undefined;
    throw new InputError({ message: `Cannot read ${quote(this.text)}: expected ${expected} ${found}.`, hint });
  }
}

function call(name: string, args: readonly Syntax[]): Syntax {
  const depth = 1 + args.reduce((deepest, arg) => Math.max(deepest, arg.kind === 'call' ? arg.depth : 0), 0);
  if (depth > LIMITS.expressionChain) {
    throw new InputError(`An expression may chain at most ${LIMITS.expressionChain} operations.`);
  }
  return { kind: 'call', name, args, depth };
}

/** Parses arithmetic with units. As in Python, a power groups to the right and binds tighter than a leading minus. */
export function parseExpression(text: string): Syntax {
  if (text.length > LIMITS.expressionLength) {
    throw new InputError(`An expression may have at most ${LIMITS.expressionLength} characters.`);
  }
  return new Parser(text.replaceAll('−', '-')).parse();
}

/** Calls `visit` on every node of the tree, parents first. */
export function walkSyntax(tree: Syntax, visit: (node: Syntax) => void): void {
  visit(tree);
  if (tree.kind === 'call') for (const arg of tree.args) walkSyntax(arg, visit);
}
