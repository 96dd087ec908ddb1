/** Round numbers along a scale, and their labels. */

export interface Tick {
  readonly value: number;
  readonly label: string;
}

export type Range = readonly [number, number];

function exponentOf(value: number): number {
  return Number(value.toExponential(12).split("e")[1]);
}

function roundNumbersNear(value: number): number[] {
  return [1, 2, 5, 10].map((digit) => Number(`${digit}e${exponentOf(value)}`));
}

/** The least of 1, 2 or 5 times a power of ten that is at least `value`. */
export function roundUp(value: number): number {
  return roundNumbersNear(value).find((round) => round >= value * (1 - 1e-9))!;
}

/** The greatest of 1, 2 or 5 times a power of ten that is at most `value`. */
export function roundDown(value: number): number {
  return roundNumbersNear(value).findLast((round) => round <= value * (1 + 1e-9))!;
}

/** Writes values of `range` down to the digit of `resolution`, all with the same power of ten. */
function labeller([low, high]: Range, resolution: number): (value: number) => string {
  const first = exponentOf(Math.max(Math.abs(low), Math.abs(high)));
  const last = exponentOf(resolution);
  // Where most of the digits are significant, a power of ten would only make the label longer.
  const plain = first >= -3 && (first < 6 || last < 3 && first < 15);
  const power = plain ? 0 : first;
  return (value) => {
    const digits = (value / Number(`1e${power}`)).toFixed(Math.min(20, Math.max(0, power - last)));
    return Number(digits) === 0 ? "0" : plain ? digits : `${digits}e${power}`;
  };
}

/** The multiples of `step` within the range. */
export function ticksEvery(range: Range, step: number): Tick[] {
  const first = Math.ceil(range[0] / step - 1e-9);
  const last = Math.floor(range[1] / step + 1e-9);
  const label = labeller(range, step);
  return Array.from({ length: last - first + 1 }, (_, i) => {
    const value = Number(((first + i) * step).toPrecision(15));
    return { value, label: label(value) };
  });
}

/** Round values that cut the range into at most `intervals` parts. */
export function linearTicks(range: Range, intervals: number): Tick[] {
  return ticksEvery(range, roundUp((range[1] - range[0]) / intervals));
}

/** Ticks for a logarithmic scale: powers of ten, with 2 and 5 between them where there is room. */
export function logTicks([low, high]: Range, intervals: number): Tick[] {
  const decades = Math.log10(high) - Math.log10(low);
  if (decades < 1) return linearTicks([low, high], intervals / (1 + decades));
  const stride = Math.ceil(decades / intervals);
  const digits = 3 * decades <= intervals || decades < 1.5 ? [1, 2, 5] : [1];
  const ticks: Tick[] = [];
  const plain = low > 1e-4 && high < 1e6;
  for (
    let power = stride * Math.floor(exponentOf(low) / stride);
    power <= exponentOf(high);
    power += stride
  ) {
    for (const value of digits.map((digit) => Number(`${digit}e${power}`))) {
      const label = plain ? String(value) : value.toExponential().replace("+", "");
      if (value >= low && value <= high) ticks.push({ value, label });
    }
  }
  return ticks;
}

/** Whether the ends of a range differ by no more than an iterative solver's noise. */
export function isUniform([low, high]: Range): boolean {
  return high - low <= 1e-6 * Math.max(Math.abs(low), Math.abs(high));
}

/** The least and the greatest finite value; `[0, 0]` if there is none. */
export function rangeOf(values: ArrayLike<number>): Range {
  let low = Infinity;
  let high = -Infinity;
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (value < low && value > -Infinity) low = value;
    if (value > high && value < Infinity) high = value;
  }
  return low <= high ? [low, high] : [0, 0];
}
