/** Numbers and labels with their units. */

/** "5 mm", or "5" without a label. */
export function withUnit(text: string, unit?: string): string {
  return unit ? `${text} ${unit}` : text;
}

/** "x (mm)", or "x" without a label. */
export function axisLabel(text: string, unit?: string): string {
  return unit ? `${text} (${unit})` : text;
}
