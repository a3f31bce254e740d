import { type Decimal, decimalOf, plus, type Quantity } from './decimal';

/**
 * One vehicle's readings so far. Their exact sum is in two parts. Nearly every reading is a whole number of
 * millionths, and whole numbers add exactly; only the others need a bigint.
 */
export interface Totals {
  readings: number;
  millionths: number;
  rest: Decimal | null;
}

export const NO_READINGS: Totals = { readings: 0, millionths: 0, rest: null };

const PLACES = 6;
const MILLION = 10 ** PLACES;
/** Below this, a number of millionths has at most 15 digits, so no other decimal shares its double. */
const MAX_MILLIONTHS = 1e15;

export function addReading(totals: Totals, reading: Quantity | null): Totals {
  if (reading === null) return totals;
  totals.readings++;
  if (typeof reading === 'number') {
    const millionths = Math.round(reading * MILLION);
    if (millionths / MILLION === reading && Math.abs(millionths) < MAX_MILLIONTHS)
      return addMillionths(totals, millionths);
  }
  return addDecimal(totals, decimalOf(reading));
}
addReading.doc = "Counts and sums a vehicle's readings exactly. An empty one is left out.";

export function mergeTotals(totals: Totals, { readings, millionths, rest }: Totals): Totals {
  totals.readings += readings;
  return addMillionths(rest ? addDecimal(totals, rest) : totals, millionths);
}

export function sumOf({ millionths, rest }: Totals): Decimal {
  const most = { digits: BigInt(millionths), scale: PLACES };
  return rest ? plus(most, rest) : most;
}

function addMillionths(totals: Totals, millionths: number): Totals {
  const sum = totals.millionths + millionths;
  if (Math.abs(sum) > Number.MAX_SAFE_INTEGER)
    return addDecimal(totals, { digits: BigInt(millionths), scale: PLACES });
  totals.millionths = sum;
  return totals;
}

function addDecimal(totals: Totals, decimal: Decimal): Totals {
  totals.rest = totals.rest ? plus(totals.rest, decimal) : decimal;
  return totals;
}
