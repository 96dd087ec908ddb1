/** Numbers and labels with their units. */
import { formatPercent } from "../../solver/wording.ts";

/** "5 mm", or "5" without a label. */
export function withUnit(text: string, unit?: string): string {
  return unit ? `${text} ${unit}` : text;
}

/** "x (mm)", or "x" without a label. */
export function axisLabel(text: string, unit?: string): string {
  return unit ? `${text} (${unit})` : text;
}

/** "± 1.3%". It is rounded up, and to no less than 0.01%. */
export function formatUncertainty(share: number): string {
  const least = Math.max(share, 1e-4);
  const step = 10 ** (Math.floor(Math.log10(least)) - 1);
  return `± ${formatPercent(Math.ceil(least / step - 1e-9) * step)}`;
}
