import { InputError } from '../../errors';
import { shortened } from '../../printable';

export interface Columns {
  readonly id: number;
  readonly efficiency: number;
  readonly width: number;
}

/** Best first, and matched against a name's letters and digits in lower case. */
const ID_NAMES = [/^vehicleid$/, /^(vehicle|id)$/];
const EFFICIENCY_NAMES = [/^fuelefficiency$/, /^efficiency$/, /^fuelefficiency/, /efficiency/];

/** The columns that a row names, if it is a header. Of two columns, one known name is enough. */
export function columnsNamedBy(fields: readonly string[]): Columns | undefined {
  const names = fields.map(plainName);
  const width = fields.findLastIndex((field) => field.trim() !== '') + 1;
  const [[id], [efficiency]] = [columnsLike(ID_NAMES, names), columnsLike(EFFICIENCY_NAMES, names)];
  if (id !== undefined && efficiency !== undefined) return { id, efficiency, width };
  const isTwoNames = width === 2 && names.slice(0, 2).every((name) => /^\p{L}/u.test(name));
  if (isTwoNames && id !== undefined) return { id, efficiency: 1 - id, width };
  const exact = names.indexOf('fuelefficiency');
  return isTwoNames && exact >= 0 ? { id: 1 - exact, efficiency: exact, width } : undefined;
}

export function namesBoth(fields: readonly string[]): boolean {
  const names = fields.map(plainName);
  return [ID_NAMES, EFFICIENCY_NAMES].every((patterns) => columnsLike(patterns, names).length > 0);
}

export function refuseRivalColumns(header: readonly string[], location: string): void {
  const names = header.map(plainName);
  for (const [name, patterns] of Object.entries({ vehicleId: ID_NAMES, fuelEfficiency: EFFICIENCY_NAMES })) {
    const rivals = columnsLike(patterns, names).map((column) =>
      JSON.stringify(shortened(header[column]!, 60)),
    );
    if (rivals.length > 1)
      throw new InputError(
        `${location} has the columns ${rivals[0]} and ${rivals[1]}, and either could be meant. Give only the right one the name ${name}.`,
      );
  }
}

/** The columns whose plain names match the best pattern that any does. */
function columnsLike(patterns: readonly RegExp[], names: readonly string[]): number[] {
  const best = patterns.find((pattern) => names.some((name) => pattern.test(name)));
  return names.flatMap((name, column) => (best?.test(name) ? [column] : []));
}

function plainName(field: string): string {
  return field.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');
}
