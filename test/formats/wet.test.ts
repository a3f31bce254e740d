import { gzipSync } from 'node:zlib';
import { jsonLinesIn, sort } from '../support/sort';

function record(type, body, uri = 'https://example.org/') {
  return `WARC/1.0\r\nWARC-Type: ${type}\r\nWARC-Target-URI: ${uri}\r\nContent-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}\r\n\r\n`;
}

const INFO = record('warcinfo', 'software: teh teh\r\n');
const GOOD = record('conversion', 'Één page that quotes\r\n\r\nWARC/1.0\r\nand goes on\n');
const BAD = record('conversion', 'teh\nwich', 'https://example.org/bad');

it('sorts conversion records unchanged, and counts no others', async () => {
  const members = Buffer.concat([INFO, GOOD, BAD, record('conversion', '')].map((text) => gzipSync(text)));
  const sorted = await sort(members, { explain: true });
  expect(sorted).toMatchObject({ good: GOOD, bad: BAD, counts: { good: 1, bad: 1, empty: 1, rejected: 0 } });
  expect(jsonLinesIn(sorted.at('bad/_why'))).toMatchObject([{ id: 'https://example.org/bad' }]);
  expect((await sort({}, { input: sorted.at('good') })).good).toBe(GOOD);
});

it('rejects a record that is cut short anywhere, and reads on after it', async () => {
  for (let kept = 10; kept < BAD.length - 4; kept += 3) {
    const cut = BAD.slice(0, kept);
    const expected = { good: GOOD + GOOD, rejected: [{ reason: 'the record is cut short', record: cut }] };
    expect(await sort(GOOD + GOOD + cut)).toMatchObject(expected);
    expect(await sort(GOOD + cut + GOOD)).toMatchObject(expected);
  }
});

it('reads many records across blocks', async () => {
  const { counts, bad } = await sort(INFO + (GOOD + BAD).repeat(5000));
  expect(counts).toEqual({ good: 5000, bad: 5000, empty: 0, rejected: 0 });
  expect(bad === BAD.repeat(5000)).toBe(true);
});

it('tells a WARC file of raw pages from WET', async () => {
  await expect(sort(INFO + record('response', 'HTTP/1.1 200 OK'))).rejects.toThrow(/WARC file of raw pages/);
});
