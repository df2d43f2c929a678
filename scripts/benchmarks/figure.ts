export interface Figure {
  name: string;
  value: number;
  unit: string;
  /** One of the two, or neither for a figure that is only reported. */
  atMost?: number;
  atLeast?: number;
}

export const median = (values: number[]): number =>
  Float64Array.from(values).sort()[values.length >> 1];
