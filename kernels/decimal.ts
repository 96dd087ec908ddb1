// Tables of doubles as CSV text. Every number reads back as the same double, with the fewest digits or one more.
import { at, chunk, get, put } from "./memory";
// deno-lint-ignore verbatim-module-syntax
import { Bytes, Doubles, Ints } from "./types";

/** `powers` has, for each k from this one on, 10^k = (high + low) · 2^exponent with high in [1, 2). */
const FIRST_POWER = -310;
const SPLITTER = 134217729.0;
const ZERO = 48;

function twoTo(exponent: i32): f64 {
  return reinterpret<f64>(<u64> (exponent + 1023) << 52);
}

/** The eight digits of `value` as text, the first in the lowest byte. Each step halves every lane. */
function eightDigits(value: u64): u64 {
  const fours = value / 10000 | value % 10000 << 32;
  const hundreds = fours * 10486 >> 20 & 0x7f0000007f;
  const twos = hundreds | fours - 100 * hundreds << 16;
  const tens = twos * 103 >> 10 & 0xf000f000f000f;
  return tens | twos - 10 * tens << 8 | 0x3030303030303030;
}

/** A whole number under 10^8. It may write past its end. */
function writeWhole(out: usize, value: u64): usize {
  const text = eightDigits(value);
  const zeros = <usize> min<u64>(7, ctz<u64>(text ^ 0x3030303030303030) >> 3);
  store<u64>(out, text >> 8 * zeros);
  return out + 8 - zeros;
}

/** The 17 `digits` of a number whose first digit stands for 10^`exponent`. It may write past its end. */
function writeDigits(out: usize, digits: u64, exponent: i32): usize {
  const plain = exponent >= -5 && exponent < 16;
  const before: usize = plain ? max(0, exponent + 1) : 1;
  let first = out + 1;
  if (before === 0) {
    store<u64>(out, 0x3030303030302e30); // "0.000000"
    first = out + 1 - exponent;
  }
  const rest = digits % 10000000000000000;
  store<u8>(first, ZERO + <u32> (digits / 10000000000000000));
  store<u64>(first + 1, eightDigits(rest / 100000000));
  store<u64>(first + 9, eightDigits(rest % 100000000));
  if (before > 0) {
    for (let i: usize = 0; i < before; i++) store<u8>(out + i, load<u8>(out + i + 1));
    store<u8>(out + before, 46);
  }
  let end = first + 17;
  while (load<u8>(end - 1) === ZERO) end--;
  if (load<u8>(end - 1) === 46) end--;
  if (plain) return end;
  store<u16>(end, 0x2d65); // "e-"
  return writeWhole(end + (exponent < 0 ? 2 : 1), abs(exponent));
}

function writeNumber(out: usize, value: f64, powers: usize): usize {
  if (!isFinite(value)) return out;
  store<u8>(out, 45);
  out += <usize> (value < 0);
  value = abs(value);
  if (value < 1e8 && value === floor(value)) return writeWhole(out, <u64> value);

  const subnormal = value < f64.MIN_NORMAL_VALUE;
  const bits = reinterpret<u64>(subnormal ? value * twoTo(64) : value);
  const binary = <i32> (bits >> 52) - (subnormal ? 1087 : 1023);
  const mantissa = reinterpret<f64>(bits & 0xfffffffffffff | 0x3ff0000000000000);
  let exponent = binary * 78913 >> 18;
  let entry = at<f64>(powers, 3 * (16 - exponent - FIRST_POWER));
  if (mantissa * get<f64>(entry, 0) * twoTo(binary + <i32> get<f64>(entry, 2)) > 1e17) {
    exponent++;
    entry -= 24;
  }
  // value · 10^(16 − exponent) to 100 bits, by Dekker's product.
  const power = get<f64>(entry, 0);
  const scale = twoTo(binary + <i32> get<f64>(entry, 2));
  const product = mantissa * power;
  const a = SPLITTER * mantissa - (SPLITTER * mantissa - mantissa);
  const b = SPLITTER * power - (SPLITTER * power - power);
  const error = a * b - product + a * (power - b) + (mantissa - a) * b + (mantissa - a) * (power - b);
  const low = (error + mantissa * get<f64>(entry, 1)) * scale;
  const fraction = low - nearest(low);
  let digits = <u64> (<i64> (product * scale) + <i64> nearest(low));

  // Any decimal nearer than half the gap to the next double will do. Below a power of two, that gap is half.
  const room = 0.999 * power * scale * twoTo(mantissa === 1 ? -54 : -53);
  const fifteen = (digits + 50) / 100 * 100;
  const sixteen = (digits + 5) / 10 * 10;
  if (abs(<f64> <i64> (digits - fifteen) + fraction) < room) digits = fifteen;
  else if (abs(<f64> <i64> (digits - sixteen) + fraction) < room) digits = sixteen;
  if (digits >= 100000000000000000) return writeDigits(out, (digits + 5) / 10, exponent + 1);
  return writeDigits(out, digits, exponent);
}

/**
 * Column c of the table starts at `table[c · stride]`. Each row has `room` bytes of `text`; `spans` gets
 * where each chunk's text begins and ends. A number that is not finite leaves its cell empty.
 */
// deno-fmt-ignore
export function formatRows(
  begin: i32, end: i32, table: Doubles, columns: i32, stride: i32, powers: Doubles, text: Bytes, room: i32, spans: Ints,
): void {
  let out = text + begin * room;
  for (let row = begin; row < end; row++) {
    for (let column = 0; column < columns; column++) {
      out = writeNumber(out, get<f64>(table, column * stride + row), powers);
      store<u8>(out++, column + 1 < columns ? 44 : 10);
    }
  }
  put<i32>(spans, 2 * chunk, begin * room);
  put<i32>(spans, 2 * chunk + 1, <i32> (out - text));
}
