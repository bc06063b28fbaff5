import { InputError, quote } from '../../common/errors.js';
import { parseComplex } from '../../input/complex.js';

/** Reads the gains of one snapshot. Real values are power gains and complex ones amplitudes, so the two must not mix. */
export class GainParser {
  private complex?: boolean;

  /** `readReal` reads the value if it is not complex. */
  read(value: unknown, readReal: () => number): number {
    const parts = typeof value === 'string' ? parseComplex(value) : undefined;
    const gain = parts ? parts[0] ** 2 + parts[1] ** 2 : readReal();
    const complex = parts !== undefined;
    if ((this.complex ??= complex) !== complex)
      throw new InputError(
        `${quote(value)} is ${complex ? 'a complex amplitude among real power gains' : 'a real power gain among complex amplitudes'}; write all as amplitudes, such as 1e-6+0j, or all as |h|^2`,
      );
    return gain;
  }
}
