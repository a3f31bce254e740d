import { InputError } from '../../errors';
import { shortened } from '../../printable';
import { isBlank, LF } from '../bytes';
import { isPartFile } from '../inputs';
import { linesOf, type Span } from '../lines';
import type { Sniffed, Source } from '../source';
import type { Detected, FormatName } from './article';
import { csvHeader, likelyColumns } from './csv-header';
import { headingOf, isIdLine } from './id-lines';
import { parseObject } from './json-articles';
import { WARC_START } from './wet';

export interface LayoutOptions {
  readonly format?: FormatName;
  readonly textField: string;
}

/** Finds a file's format from its content and name, and where its records start. */
export function detectLayout(file: Sniffed, { format, textField }: LayoutOptions): Detected {
  const { source, head, isWhole } = file;
  const lines = [...linesOf({ bytes: head.subarray(source.start), offset: source.start })];
  const first = lines.find(({ bytes }) => !isBlank(bytes.toString()));
  if (!first && isWhole) return { source };
  switch (format ?? guessFormat(file, lines, first?.bytes.toString() ?? '', textField)) {
    case 'lines':
      return asIdLines(file, lines);
    case 'jsonl':
      return asJsonLines(file, lines, textField);
    case 'csv':
      return asCsv(file, textField);
    case 'wet':
      return asWet(file);
  }
}

function guessFormat(file: Sniffed, lines: readonly Span[], first: string, textField: string): FormatName {
  const { location } = file.source;
  if (first.startsWith(WARC_START)) return 'wet';
  if (/^\s*(\[\s*(\{.*)?|\{\s*)$/s.test(first)) {
    throw new InputError(
      `${location} is one JSON document, not JSON Lines. Put one object on each line: jq -c '.[]' does it.`,
    );
  }
  const isNamedCsv = /\.[ct]sv(\.\w+)?$/i.test(location);
  const isJsonLine = ({ bytes }: Span): boolean => /^\s*\{\s*"/.test(bytes.toString('utf8', 0, 100));
  const record = lines.find((line) => isIdLine(line) || isJsonLine(line));

  const csv = record === lines[0] ? undefined : csvHeader(file, textField);
  if (csv && csv.source.start <= (record?.offset ?? Infinity)) {
    const { delimiter, columns, textColumn } = csv.layout;
    // `id|text` is also the header of a file of lines. A part has a header only if it is CSV.
    const isUnquotedIdAndText =
      columns.length === 2 &&
      textColumn === 1 &&
      record !== undefined &&
      !/^ *\d+ *\|"/m.test(file.head.toString());
    const isPipeCsv =
      isPartFile(location) || (isNamedCsv && !isUnquotedIdAndText) || (!record && !headingOf(lines));
    if (delimiter !== '|' || isPipeCsv) return 'csv';
  }
  if (record) return isIdLine(record) ? 'lines' : 'jsonl';
  if (isNamedCsv || /^[\w "-]+([,;\t][\w "-]+){2,}$/.test(first)) return 'csv';
  if (first === '' || headingOf(lines)?.kind === 'header') return 'lines';
  throw new InputError(
    `${location} is the wrong kind of file: it starts ${JSON.stringify(shortened(first, 50))}, and holds no id|text lines, ` +
      `JSON Lines, WET, or CSV whose header has a column ${JSON.stringify(textField)}. Are the dictionary and the articles swapped? ` +
      'If not, name its --format or --text-field.',
  );
}

function asIdLines({ source, head }: Sniffed, lines: readonly Span[]): Detected {
  const heading = headingOf(lines);
  if (!heading) return { source, layout: { format: 'lines' } };
  const { bytes, offset } = lines[heading.index]!;
  return {
    source: { ...source, start: head.indexOf(LF, offset) + 1 || head.length },
    layout: { format: 'lines' },
    notes: [skipped(source, heading.kind, bytes.toString(), heading.index > 0)],
  };
}

function asJsonLines({ source, isWhole }: Sniffed, lines: readonly Span[], textField: string): Detected {
  const fields = new Set<string>();
  for (const { bytes } of lines) {
    for (const field of Object.keys(parseObject(bytes.toString()) ?? {})) fields.add(field);
    if (fields.has(textField)) break;
  }
  const mayBeInCutLine = !isWhole && lines.at(-1)?.bytes.includes(`${JSON.stringify(textField)}:`);
  if (fields.size > 0 && !fields.has(textField) && !mayBeInCutLine)
    throw noSuchField(source, 'field', textField, [...fields]);
  return { source, layout: { format: 'jsonl', textField } };
}

function asCsv(file: Sniffed, textField: string): Detected {
  const found = csvHeader(file, textField);
  if (!found) throw noSuchField(file.source, 'column', textField, likelyColumns(file));
  return found;
}

function asWet({ source, head }: Sniffed): Detected {
  if (head.includes('\nWARC-Type: response') && !head.includes('\nWARC-Type: conversion')) {
    throw new InputError(
      `${source.location} is a WARC file of raw pages. Use the crawl's WET file, which holds their text.`,
    );
  }
  return { source: { ...source, splittable: false }, layout: { format: 'wet' } };
}

function skipped({ location }: Source, kind: string, line: string, withLinesAbove: boolean): string {
  return `${location}: skipped the ${kind} ${JSON.stringify(shortened(line, 50))}${withLinesAbove ? ' and the lines above it' : ''}.`;
}

function noSuchField(
  { location }: Source,
  kind: string,
  wanted: string,
  present: readonly string[],
): InputError {
  const names = present.slice(0, 30).map((name) => JSON.stringify(shortened(name, 40)));
  return new InputError(
    `${location} has no ${kind} ${JSON.stringify(wanted)}. Its ${kind}s are ${names.join(', ')}. Name the right one with --text-field.`,
  );
}
