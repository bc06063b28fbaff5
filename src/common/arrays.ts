/** A copy of the array, padded with zeros to `length`. */
export function widened<T extends Float64Array | Int32Array | Uint8Array>(array: T, length: number): T {
  const copy = new (array.constructor as new (length: number) => T)(length);
  copy.set(array);
  return copy;
}

/** Gives each of an object's typed arrays this length. */
export function widenAll(columns: object, length: number): void {
  for (const [name, column] of Object.entries(columns))
    if (ArrayBuffer.isView(column)) Object.assign(columns, { [name]: widened(column as Float64Array, length) });
}

const BLANK = [NaN];

/** A plain array of NaNs, which V8 keeps as doubles. Each epoch needs some; a typed array is 10 times slower to make. */
export function doubles(length: number): number[] {
  while (BLANK.length < length) BLANK.push(NaN);
  return BLANK.slice(0, length);
}
