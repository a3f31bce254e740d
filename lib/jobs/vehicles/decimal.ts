// Exact decimal arithmetic, so that no verdict depends on binary rounding or on the order of a sum.

/**
 * A number stands for the shortest decimal that prints as it: 8.2 is exactly 8.2. A decimal with more digits
 * than a number can hold is text, such as '8.19999999999999999999'.
 */
export type Quantity = number | string;

/** `digits` ÷ 10 to the power of `scale`. */
export interface Decimal {
  readonly digits: bigint;
  readonly scale: number;
}

const DECIMAL = /^([+-]?)(?=\.?\d)(\d*)\.?(\d*)(?:e([+-]?\d{1,3}))?$/i;
/** Enough that cutting a quotient off here cannot change which number is nearest to it. */
const QUOTIENT_DIGITS = 120;

export function isDecimal(text: string): boolean {
  return DECIMAL.test(text) && Number.isFinite(Number(text));
}

export function decimalOf(quantity: Quantity): Decimal {
  const [, sign, whole, fraction, exponent = 0] = DECIMAL.exec(String(quantity)) ?? [];
  if (fraction === undefined) throw new TypeError(`${String(quantity)} is not a decimal number`);
  return atScale({ digits: BigInt(sign! + whole! + fraction), scale: fraction.length - Number(exponent) }, 0);
}

export function plus(a: Decimal, b: Decimal): Decimal {
  const scale = Math.max(a.scale, b.scale);
  return { digits: atScale(a, scale).digits + atScale(b, scale).digits, scale };
}

export function times({ digits, scale }: Decimal, factor: number): Decimal {
  return { digits: digits * BigInt(factor), scale };
}

export function magnitude(decimal: Decimal): Decimal {
  return decimal.digits < 0n ? times(decimal, -1) : decimal;
}

export function isAtLeast(a: Decimal, b: Decimal): boolean {
  return plus(a, times(b, -1)).digits >= 0n;
}

/** The number nearest to the exact quotient. */
export function quotient({ digits, scale }: Decimal, divisor: number): number {
  // Division rounds correctly when both sides are exact.
  const [above, below] = [Number(digits), divisor * 10 ** scale];
  if (Number.isSafeInteger(above) && Number.isSafeInteger(below)) return above / below;
  return Number(`${(digits * powerOfTen(QUOTIENT_DIGITS)) / BigInt(divisor)}e-${scale + QUOTIENT_DIGITS}`);
}

/** Without an exponent or needless zeros, so that equal decimals have equal text. */
export function textOf(decimal: Decimal): string {
  const digits = String(magnitude(decimal).digits).padStart(decimal.scale + 1, '0');
  const point = digits.length - decimal.scale;
  const fraction = digits.slice(point).replace(/0+$/, '');
  return `${decimal.digits < 0n ? '-' : ''}${digits.slice(0, point)}${fraction && '.'}${fraction}`;
}

/** The same value, with at least so many decimal places. */
function atScale(decimal: Decimal, scale: number): Decimal {
  return scale > decimal.scale
    ? { digits: decimal.digits * powerOfTen(scale - decimal.scale), scale }
    : decimal;
}

const POWERS_OF_TEN: bigint[] = [];

function powerOfTen(exponent: number): bigint {
  return (POWERS_OF_TEN[exponent] ??= 10n ** BigInt(exponent));
}
