import iconv from 'iconv-lite';
import { truncateSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { correctionsOf } from '../../lib/spelling/dictionary';
import { readWordLists } from '../../lib/spelling/read-word-lists';
import { FileStore } from '../../lib/storage/file-store';
import { CountingStore } from '../support/counting-store';
import { describeWithRealData, realData } from '../support/real-data';
import { scratch } from '../support/scratch';

const wordsOf = (list) => list.toString().split('\n').slice(0, -1).sort();

async function read(content, options = {}) {
  const loaded = await readWordLists(new FileStore(), scratch({ dict: content })('dict'), {
    words: 'natural',
    ...options,
  });
  return { ...loaded, keys: wordsOf(loaded.lists.misspellings) };
}

const CLEAN = 'teh,the\nwich,which,witch\ncafè,café\n';

describe('a dictionary', () => {
  it.each([
    ['with commas', CLEAN],
    ['with pipes', CLEAN.replaceAll(',', '|')],
    ['with tabs', CLEAN.replaceAll(',', '\t')],
    ['with semicolons', CLEAN.replaceAll(',', ';')],
    ['with arrows', 'teh->the\nwich->which, witch,\ncafè->café'],
    ['with spaces around its fields', ' teh , the \nwich ,which, witch\n\tcafè ,  café\n'],
    ['with quoted fields', '"teh","the"\n"wich","which, witch"\n"cafè","café"\n'],
    ['with whole lines quoted', 'teh->the\n"wich->which, witch"\ncafè->café\n'],
    ['with comments and empty rows', `# a, b\n\n,,\n${CLEAN.replace('the', 'the # common')}  # c,d\n`],
    ['with a header', `wrong,right\n${CLEAN}`],
    ['with a title above a header', `Our typos,,\n\nMisspelling,Correction,\n${CLEAN}`],
    ['with a title that holds the separator', `Typos,2026\nwrong,right\n${CLEAN}`],
    ['with other words in its header', `error,should be\n${CLEAN}`],
    [
      'with a neutral header, repeated',
      `typos, 2024\nbefore,after\n${CLEAN.replace('\n', '\nbefore,after\n')}`,
    ],
    ['that ends on a plain line', 'cafè,café\nteh,the\nwich,which,witch'],
    ["with Excel's separator line", `sep=;\n${CLEAN.replaceAll(',', ';')}`],
    ['in capitals', CLEAN.replace('teh', 'TEH')],
    ['decomposed', CLEAN.replace('cafè', 'cafe\u0300')],
    ['with CRLF', CLEAN.replaceAll('\n', '\r\n')],
    ['with CR', CLEAN.replaceAll('\n', '\r')],
    ['with a byte-order mark', `\ufeff${CLEAN}`],
    ['in UTF-16', iconv.encode(CLEAN, 'utf-16be', { addBOM: true })],
    ['in Windows-1252', iconv.encode(CLEAN, 'windows-1252')],
    [
      'in Windows-1252, with its first accent far down',
      iconv.encode('# filler\n'.repeat(10_000) + CLEAN, 'windows-1252'),
    ],
    ['compressed', gzipSync(CLEAN)],
  ])('%s gives the same entries', async (_, content) => {
    const { keys, entries, warnings } = await read(content);
    expect(keys).toEqual(['cafè', 'teh', 'wich']);
    expect(Object.fromEntries(correctionsOf(entries, keys, 'natural'))).toEqual({
      teh: ['the'],
      wich: ['which', 'witch'],
      cafè: ['café'],
    });
    expect(warnings).toEqual([]);
  });

  it('skips an entry that equals its own correction, unless matching is exact', async () => {
    const content = "english,English\nsame,other,same\nit’s,it's\nTeh,the\nab,abc\n";
    expect((await read(content)).keys).toEqual(['ab', 'teh']);
    expect((await read(content, { words: 'exact' })).keys).toEqual(['Teh', 'ab', 'english', 'it’s', 'same']);
  });

  it('does not trim a key', async () => {
    expect((await read("aircrafts',aircraft's\nteh,the\n")).keys).toEqual(['teh']);
    expect((await read("aircrafts',aircraft's\n", { words: 'exact' })).keys).toEqual(["aircrafts'"]);
  });

  it('warns of lines that lack its separator', async () => {
    const { keys, warnings } = await read('teh,the\nwich,which\nadress->address\n');
    expect(keys).toEqual(['teh', 'wich']);
    expect(warnings).toEqual([
      expect.stringMatching(/skipped 1 line without the separator ",", from line 3/),
    ]);
  });

  it('takes --encoding only if it is not valid UTF-8', async () => {
    const russian = 'жызнь,жизнь\n';
    expect((await read(iconv.encode(russian, 'windows-1251'), { encoding: 'windows-1251' })).keys).toEqual([
      'жызнь',
    ]);
    expect((await read(russian, { encoding: 'windows-1251' })).keys).toEqual(['жызнь']);
  });

  it.each([
    ['empty', ''],
    ['only comments', '# teh,the\n'],
    ['only a header', 'wrong,right\n'],
    ['a bare list of words', 'teh\nwich\n'],
    ['all its own corrections', 'english,English\n'],
    ['articles', '1|Some text, and more\n2|Other text\n'],
    ['all in single quotes', "'teh','the'\n'wich','which'\n"],
    ['one quoted line of megabytes', `"${'word '.repeat(3e6)}",x\n`],
    ['one long quoted line', `"${'word '.repeat(2e5)}",x\n`],
    ['JSON Lines', '{"id":1,"text":"a"}\n'],
    ['prose', 'It was late, and dark.\nWe went home, tired.\nAt last, we slept.\nYes, really.\n'],
  ])('is refused if it is %s', async (_, content) => {
    await expect(read(content)).rejects.toThrow(/dict is not a usable dictionary/);
  });

  it('takes a line of exactly 1 MiB, and refuses one byte more', async () => {
    const withLineOf = (size) => `teh,the\n${'A'.repeat(size - 2)},b\r\nwich,which\n`;
    expect((await read(withLineOf(2 ** 20))).keys.map((key) => key.length)).toEqual([2 ** 20 - 2, 3, 4]);
    await expect(read(withLineOf(2 ** 20 + 1))).rejects.toThrow(
      'dict is not a usable dictionary: line 2 is longer than the limit of 1 MiB',
    );
  });

  it('gives the corrections of entries anywhere in a long file', async () => {
    const keys = Array.from({ length: 9000 }, (_, n) => `Zork${n}`);
    const { entries } = await read(keys.map((key) => `${key},fixed ${key}`).join('\n'));
    const folded = keys.map((key) => key.toLowerCase());
    expect([...correctionsOf(entries, folded, 'natural').values()]).toEqual(
      keys.map((key) => [`fixed ${key}`]),
    );
  });

  it('does not take a first entry for a header because it corrects to one of its words', async () => {
    expect((await read('wrogn,wrong\ncorect,correct\n')).keys).toEqual(['corect', 'wrogn']);
  });

  it.each(['correct,wrong', 'word,typo', 'Word,Common misspellings'])(
    'is refused under the header %s',
    async (header) => {
      await expect(read(`${header}\nthe,teh\n`)).rejects.toThrow(/line 1 has the corrections first/);
    },
  );
});

describe('a lexicon', () => {
  const lexiconOf = async (content) =>
    wordsOf((await read(CLEAN, { lexicon: scratch({ list: content })('list') })).lists.lexicon);

  it('is folded, and may have comments, quotes and frequencies', async () => {
    expect(await lexiconOf('\ufeff# words\r\nDog\t120\r\n\r\n "don’t",3\r\n')).toEqual(['dog', "don't"]);
  });

  it('is refused if it is empty, or a list of Hunspell stems', async () => {
    await expect(lexiconOf('\n')).rejects.toThrow(/holds no word/);
    await expect(lexiconOf('2\ndog/SM\ncat/SM\n')).rejects.toThrow(/Hunspell/);
  });
});

describe('the limit of 64 MiB', () => {
  it.each(['dictionary', 'lexicon'])('refuses a larger %s without reading it', async (role) => {
    const at = scratch({ small: CLEAN, huge: CLEAN.repeat(10_000) });
    truncateSync(at('huge'), 64 * 2 ** 20 + 1);
    const store = new CountingStore();
    const [dictionary, lexicon] = role === 'lexicon' ? [at('small'), at('huge')] : [at('huge'), undefined];
    await expect(readWordLists(store, dictionary, { words: 'natural', lexicon })).rejects.toThrow(
      `${at('huge')} is larger than the limit of 64 MiB for a ${role}`,
    );
    expect(store.bytes).toBeLessThan(2 ** 20);
  });

  it('counts a compressed dictionary at its full size', async () => {
    await expect(read(Buffer.concat(Array(70).fill(gzipSync('teh,the\n'.repeat(2 ** 17)))))).rejects.toThrow(
      /limit of 64 MiB/,
    );
  });
});

describeWithRealData('published dictionaries', () => {
  it.each([
    ['codespell-dictionary.txt', 60_000, 'abandonned', 'abandoned'],
    ['typos-words.csv', 60_000, 'abuot', 'about'],
    ['wikipedia-for-machines.txt', 4_000, 'automibile', 'automobile'],
    ['de-curated.dic', 4_000, 'erstemal', 'erste mal'],
  ])('%s works as it is', async (name, atLeast, wrong, right) => {
    const { lists, entries, warnings } = await readWordLists(
      new FileStore(),
      realData(`dictionaries/${name}`),
      { words: 'natural' },
    );
    expect(wordsOf(lists.misspellings).length).toBeGreaterThan(atLeast);
    expect(correctionsOf(entries, [wrong], 'natural').get(wrong)).toEqual([right]);
    expect(warnings).toEqual([]);
  });
});
