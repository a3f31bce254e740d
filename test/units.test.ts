import { formatBytes, parseBytes } from '../lib/units';

it.each([
  ['1', 1],
  ['64KB', 65_536],
  ['128mb', 134_217_728],
  ['1.5 GiB', 1_610_612_736],
  ['-1', undefined],
  ['10 bits', undefined],
])('reads the size %s', (text, bytes) => expect(parseBytes(text)).toBe(bytes));

it.each([
  [0, '0 B'],
  [1023, '1023 B'],
  [1536, '1.5 KiB'],
  [2 ** 50, '1024 TiB'],
])('shows %i bytes as %s', (bytes, text) => expect(formatBytes(bytes)).toBe(text));
