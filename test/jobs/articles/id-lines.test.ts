import fc from 'fast-check';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { isBad, scoreText } from '../../../lib/spelling/word-rule';
import { describeWithRealData, realData } from '../../support/real-data';
import { partNames } from '../../support/scratch';
import { sort } from '../../support/sort';

describe('an article', () => {
  it('is bad only above the threshold', async () => {
    const [threeOfTen, threeOfNine] = ['1|teh teh teh a b c d e f g\n', '2|teh teh teh a b c d e f\n'];
    expect(await sort(threeOfTen + threeOfNine)).toMatchObject({ good: threeOfTen, bad: threeOfNine });
    expect((await sort(threeOfTen + threeOfNine, { threshold: 29.99 })).counts.bad).toBe(2);
    expect((await sort(threeOfTen + threeOfNine, { threshold: '34%' })).counts.bad).toBe(0);
  });

  it('is judged by the chosen word rule', async () => {
    expect((await sort('1|"Teh, end\n')).counts.bad).toBe(1);
    expect((await sort('1|"Teh, end\n', { words: 'exact' })).counts.bad).toBe(0);
  });

  it('has everything after the first pipe for its text', async () => {
    expect((await sort('1|fine | teh teh\n')).bad).toBe('1|fine | teh teh\n');
  });

  it('keeps its id as typed, however large', async () => {
    const lines = '9007199254740993|a\n007|b\n-5|c\n  12 \t| d \n';
    expect((await sort(lines)).good).toBe(lines);
  });

  it('is not ended by U+2028, U+0085 or a stray CR', async () => {
    const line = '1|one\u2028two\u0085three\rfour\n';
    expect(await sort(line)).toMatchObject({
      good: line,
      counts: { good: 1, rejected: 0 },
      report: { words: 4 },
    });
  });

  it('is dropped if its text is blank, and is good if it has no words', async () => {
    const { good, counts } = await sort('1|\n\n2| \t\u00a0\n \n3|-- !\n4|\ufeff\n');
    expect(good).toBe('3|-- !\n4|\ufeff\n');
    expect(counts).toEqual({ good: 2, bad: 0, empty: 2, rejected: 0 });
  });

  it('is rejected, with its place and reason, if it has no pipe or no integer id', async () => {
    const { at, rejected, report } = await sort('1|a\nno pipe\n2|b\n1.5|c\r\n3|d\n');
    expect(rejected).toEqual([
      {
        formatVersion: 1,
        source: at('in.txt'),
        offset: 4,
        reason: 'no pipe after the id',
        record: 'no pipe',
      },
      {
        formatVersion: 1,
        source: at('in.txt'),
        offset: 16,
        reason: 'the id is not an integer',
        record: '1.5|c',
      },
    ]);
    expect(report.rejections).toEqual({ 'no pipe after the id': 1, 'the id is not an integer': 1 });
    expect(report.warnings).toEqual([expect.stringContaining(`2 records rejected`)]);
  });

  it('is rejected, not taken for a title, if it is broken and comes first', async () => {
    expect((await sort('x7|the first text\n1|a\n2|b\n')).rejected).toMatchObject([
      { record: 'x7|the first text' },
    ]);
    expect((await sort('lost its id\n1|a\n2|b\n')).rejected).toMatchObject([{ record: 'lost its id' }]);
  });
});

describe('a file', () => {
  it('that is empty is a finished run with zero counts', async () => {
    const { at, counts } = await sort('');
    expect(counts).toEqual({ good: 0, bad: 0, empty: 0, rejected: 0 });
    expect(readdirSync(at('good')).sort()).toEqual([
      '_SUCCESS',
      '_report.html',
      '_report.json',
      'part-00000',
    ]);
    expect(readdirSync(at('bad')).sort()).toEqual(['_SUCCESS', 'part-00000']);
  });

  it('needs no final newline', async () => {
    expect(await sort('1|a\n2|teh')).toMatchObject({ good: '1|a\n', bad: '2|teh\n' });
  });

  it('fails as the wrong kind if most of its records are rejected', async () => {
    await expect(sort('1|a\nb\nc\n')).rejects.toThrow(/wrong kind of file: 2 of its 3 records were rejected/);
    await expect(sort('Call me\nsome time\n')).rejects.toThrow(/wrong kind of file: it starts "Call me"/);
  });
});

describe('chunks', () => {
  it('give a line that starts exactly on a boundary to the later one', async () => {
    const { at } = await sort('1|aaaaa\n2|bbbbb\n', { chunkSize: 8 });
    expect(partNames(at('good')).map((name) => readFileSync(at(`good/${name}`), 'utf8'))).toEqual([
      '1|aaaaa\n',
      '2|bbbbb\n',
    ]);
  });

  it('leave empty parts under a line that spans several', async () => {
    const long = `1|${'word '.repeat(20)}\n`;
    const { at, good } = await sort(`${long}2|b\n`, { chunkSize: 20 });
    expect(good).toBe(`${long}2|b\n`);
    expect(partNames(at('good')).map((name) => readFileSync(at(`good/${name}`)).length)).toEqual([
      103, 0, 0, 0, 0, 4,
    ]);
    expect(partNames(at('bad'))).toHaveLength(6);
  });

  it('may cut a CRLF, a multi-byte character, a byte-order mark or a header anywhere', async () => {
    for (let chunkSize = 1; chunkSize <= 12; chunkSize++) {
      const sorted = await sort('\ufeffid|text\r\n1|é€😀\r\n2|cafè\r\n3|x', { chunkSize });
      expect(sorted).toMatchObject({ good: '1|é€😀\n3|x\n', bad: '2|cafè\n', rejected: [] });
    }
  });

  it('carry lines far longer than a read, in order', async () => {
    const lines = [
      '1|a\n',
      `2|${'teh '.repeat(400_000)}\n`,
      '3|teh\n',
      `4|${'é '.repeat(900_000)}\n`,
      '5|b\n',
    ];
    const { good, bad } = await sort(lines.join(''), { chunkSize: 1_500_000 });
    expect(good === lines[0] + lines[3] + lines[4]).toBe(true);
    expect(bad === lines[1] + lines[2]).toBe(true);
  });

  it('of any size give the output that the definition gives', async () => {
    const text = fc
      .array(fc.constantFrom('teh', 'Wich,', 'fine', 'né', '😀', '|', '\u2028', 'a\rb'), { maxLength: 8 })
      .map((words) => words.join(' '));
    const line = fc.record({ text, end: fc.constantFrom('\n', '\r\n', '\n\n') });
    const sets = { rule: 'natural', misspellings: new Set(['teh', 'wich']) };
    await fc.assert(
      fc.asyncProperty(
        fc.array(line, { maxLength: 12 }),
        fc.integer({ min: 1, max: 150 }),
        async (lines, chunkSize) => {
          const expected = { good: '', bad: '' };
          lines.forEach(({ text }, id) => {
            if (text.trim() !== '')
              expected[isBad(scoreText(text, sets), 30) ? 'bad' : 'good'] += `${id}|${text}\n`;
          });
          expect(
            await sort(lines.map(({ text, end }, id) => `${id}|${text}${end}`).join(''), { chunkSize }),
          ).toMatchObject(expected);
        },
      ),
      { seed: 2026, numRuns: 60 },
    );
  });
});

describeWithRealData("the original job's files", () => {
  it.each(['natural', 'exact'])('give 296 good, 2 bad and 2 empty under the %s rule', async (words) => {
    const { at, counts, bad } = await sort(
      {},
      { dict: realData('spell/dict.txt'), input: realData('spell/articles.txt'), words, chunkSize: 10_000 },
    );
    expect(counts).toEqual({ good: 296, bad: 2, empty: 2, rejected: 0 });
    expect(bad.match(/^\d+/gm)).toEqual(['249', '289']);
    expect(existsSync(at('good/_work'))).toBe(false);
  });
});
