import { truncateSync } from 'node:fs';
import { runLocally } from '../../lib/engine/local/run-locally';
import { articles } from '../../lib/jobs/articles/job';
import { CountingStore } from '../support/counting-store';
import { scratch } from '../support/scratch';
import { articlesRequest, DICT, sort } from '../support/sort';

const LIMIT = 64 * 2 ** 20;

it('takes a line of exactly 64 MiB, and refuses one byte more', async () => {
  const lineOf = (size) =>
    Buffer.concat([Buffer.from('1|a\n2|'), Buffer.alloc(size - 2, 'teh '), Buffer.from('\r\n')]);
  expect((await sort(lineOf(LIMIT), { chunkSize: 2 * LIMIT })).counts).toMatchObject({ good: 1, bad: 1 });
  await expect(sort(lineOf(LIMIT + 1), { chunkSize: 2 * LIMIT })).rejects.toThrow(
    'in.txt: the record at byte 4 is longer than the limit of 64 MiB',
  );
});

it('keeps the lines around each one that makes the kernel grow', async () => {
  const short = Array.from({ length: 30_000 }, (_, n) => `${n}|${n % 3 ? 'quite fine' : 'teh wich'}\n`);
  const long = (mebibytes) => `0|${'fine '.repeat((mebibytes * 2 ** 20) / 5)}\n`;
  const lines = [1, 1.3, 2, 5].flatMap((mebibytes) => [...short, long(mebibytes)]).concat(short);
  const { good, bad } = await sort(lines.join(''), { chunkSize: LIMIT });
  expect(good === lines.filter((line) => line.includes('fine')).join('')).toBe(true);
  expect(bad === lines.filter((line) => line.includes('teh')).join('')).toBe(true);
});

it('gives up on an endless line at the limit, without reading the rest', async () => {
  const at = scratch({ 'dict.txt': DICT, 'in.txt': `${'1|a\n'.repeat(20_000)}2|` });
  truncateSync(at('in.txt'), 16 * LIMIT);
  const store = new CountingStore();
  await expect(runLocally(articles, articlesRequest(at), { workers: 1, store })).rejects.toThrow(
    /byte 80000 is longer than the limit/,
  );
  expect(store.bytes).toBeLessThan(1.1 * LIMIT);
});

it('refuses a CSV field whose quote stays open past the limit', async () => {
  const content = Buffer.concat([
    Buffer.from('id,text\n1,"'),
    Buffer.alloc(LIMIT + 2 ** 20, 'a line of text\n'),
  ]);
  await expect(sort(content)).rejects.toThrow(/byte 8 is longer than the limit of 64 MiB.*quote/);
});

it('refuses a WET record by its stated length alone', async () => {
  const header = `WARC/1.0\r\nWARC-Type: conversion\r\nContent-Length: ${LIMIT + 1}\r\n\r\ntext`;
  await expect(sort(header)).rejects.toThrow(/byte 0 is longer than the limit of 64 MiB.*Content-Length/);
});
