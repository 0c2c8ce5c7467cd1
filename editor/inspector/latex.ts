import { own } from '../../core/diagram.ts';
import { parseExpression, type Syntax } from '../../core/expression/parse.ts';
import { InputError } from '../../core/problems.ts';

const GREEK =
  /^(?:alpha|beta|gamma|delta|epsilon|zeta|eta|theta|kappa|lambda|mu|nu|xi|pi|rho|sigma|tau|phi|chi|psi|omega)$/;

/** Each with how tightly it binds. */
const INFIX: Readonly<Record<string, readonly [latex: string, rank: number]>> = {
  '||': ['\\lor', 1],
  '&&': ['\\land', 2],
  '<': ['<', 3],
  '>': ['>', 3],
  '<=': ['\\le', 3],
  '>=': ['\\ge', 3],
  '==': ['=', 3],
  '!=': ['\\ne', 3],
  '+': ['+', 4],
  '-': ['-', 4],
  '*': ['\\cdot', 5],
};
const [SIGN, POWER] = [4.5, 7];

const upright = (text: string): string => `\\text{${text.replace(/[_$%]/g, '\\$&').replaceAll('^', '\\^{}')}}`;

function nameOf(name: string): string {
  if (GREEK.test(name)) return `\\${name}`;
  const [, letter, digits] = /^(\p{L})(\d*)$/u.exec(name) ?? [];
  return letter ? `${letter}${digits && `_{${digits}}`}` : upright(name);
}

function write(tree: Syntax, around = 0): string {
  const bracketed = (latex: string, rank: number): string => (rank < around ? `\\left(${latex}\\right)` : latex);
  if (tree.kind === 'name') return nameOf(tree.name);
  if (tree.kind === 'number') {
    const digits = String(tree.value).replace(/e\+?(.+)/, ' \\times 10^{$1}');
    const latex = tree.unitText ? `${digits}\\,${upright(tree.unitText)}` : digits;
    return bracketed(latex, tree.value < 0 ? SIGN : /^[\d.]+$/.test(latex) ? Infinity : 6);
  }
  const { name, args } = tree;
  const [a, b, c] = args;
  const list = args.map((arg) => write(arg)).join(',\\,');
  const infix = own(INFIX, name);
  if (infix)
    return bracketed(`${write(a, infix[1])} ${infix[0]} ${write(b, infix[1] + (name === '*' ? 0 : 0.6))}`, infix[1]);
  if (name === '/') return bracketed(`\\frac{${write(a)}}{${write(b)}}`, POWER);
  if (name === '^') return bracketed(`{${write(a, POWER + 1)}}^{${write(b)}}`, POWER);
  if (name === 'negate' || name === '!') return bracketed(`${name === '!' ? '\\lnot ' : '-'}${write(a, 5)}`, SIGN);
  if (name === 'der') return `\\frac{\\mathrm d\\,${list}}{\\mathrm d t}`;
  if (name === 'sqrt') return `\\sqrt{${list}}`;
  if (name === 'abs') return `\\left|${list}\\right|`;
  if (name === '[,]') return `\\left[${list}\\right]`;
  if (name === '[]' && b) return `{${write(a, POWER + 1)}}_{${args.slice(1).map((index) => write(index))}}`;
  if (name === 'if' && c)
    return `\\begin{cases}${write(b)} & ${write(a)} \\\\ ${write(c)} & \\text{otherwise}\\end{cases}`;
  return `${upright(name)}\\left(${list}\\right)`;
}

/** A line such as `der(x) = -x / tau` in LaTeX, or undefined if it cannot be read. */
export function equationToLatex(line: string): string | undefined {
  try {
    const sides = line.replace(/#.*/, '').split(/(?<![<>=!])=(?!=)/);
    return sides.map((side) => write(parseExpression(side))).join(' = ');
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
