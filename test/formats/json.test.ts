import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { lineFinder, MAX_JSON_LENGTH, parseJson } from '../../formats/json.ts';
import { refusal } from '../support/problems.ts';

describe('parseJson', () => {
  it('agrees with JSON.parse', () => {
    const documents = fc.json().filter((text) => !text.includes('__proto__'));
    fc.assert(
      fc.property(documents, (text) => void expect(parseJson(text)).toEqual(JSON.parse(text))),
      { seed: 1, numRuns: 300 },
    );
  });

  it('takes comments, trailing commas and an indent of no-break spaces', () => {
    expect(parseJson('// a\n{\n\u00a0\u00a0"a": [1, /* b */ 2,],\n}')).toEqual({ a: [1, 2] });
  });

  it('takes keys that Object.prototype has too', () => {
    expect(Object.entries(parseJson('{"constructor": 1, "toString": 2}'))).toEqual([
      ['constructor', 1],
      ['toString', 2],
    ]);
  });

  it.each([
    ['{\n"a": 1\n"b": 2}', 'f.json:3: Expected ","'],
    ['{\r\n"a": 1,\r\n"a": 2}', 'f.json:3: "a" is given twice.'],
    ['{"__proto__": {}}', '"__proto__" is reserved'],
    ["{'a': 1}", 'Use straight double quotes.'],
    ['{“a”: 1}', 'Use straight double quotes.'],
    ['{a: 1}', 'in double quotes'],
    ['{"a": True}', 'Write true, false or null.'],
    ['{"a": NaN}', 'only finite numbers'],
    ['{"a": 1e999}', 'too large'],
    ['{"a": .5}', 'zero before the point'],
    ['{"a": "C:\\data\\x.csv"}', 'In a path, write /'],
    ['{"a": [1, 2', 'the end of the file'],
    ['{} {}', 'Expected the end of the file'],
    [' \n', 'f.json: The file is empty.'],
    ['['.repeat(1e6), 'nest at most 100 levels'],
  ])('refuses bad text, case %#', (text, message) => {
    expect(refusal(() => parseJson(text, 'f.json')).message).toContain(message);
  });

  it('refuses a file past the size limit', () => {
    expect(() => parseJson('1'.repeat(MAX_JSON_LENGTH + 1))).toThrow('at most 20 MB');
  });
});

describe('lineFinder', () => {
  it.each(['\n', '\r\n', '\r'])('finds a path, or its nearest parent, with %j between lines', (end) => {
    const lineOf = lineFinder(['{', '"a": {', '"b": [1,', '2]', '}}'].join(end));
    const paths = [['a'], ['a', 'b'], ['a', 'b', 1], ['a', 'c'], ['c']];
    expect(paths.map(lineOf)).toEqual([2, 3, 4, 2, undefined]);
  });
});
