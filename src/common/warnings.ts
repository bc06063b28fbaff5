/** docs/reference/warnings.md explains each code, and a test keeps that page and this list in step. */
export const WARNING_CODES = [
  'no-effect',
  'no-users',
  'late-events',
  'coarse-slot',
  'cut-epoch',
  'scheduler-epoch',
  'cells-in-step',
  'newcomers-wait',
  'files-in-warmup',
  'target-rates',
  'exact-reports',
  'path-loss-range',
  'above-capacity',
  'no-gap',
  'overridden',
  'report-item',
  'power-race',
  'unsettled-powers',
  'hidden-users',
  'rate-too-high',
  'top-rate',
  'wasted-grants',
  'missed-outage-target',
  'missed-failure-target',
  'silenced-users',
  'growing-queues',
  'full-queue',
  'unused-answer',
  'own-metric',
  'plug-in',
  'slow-solver',
  'precision-missed',
  'not-utf8',
  'similar-ids',
  'unused-data',
  'assumed-value',
  'trace-content',
  'gains-content',
  'site-content',
  'older-runs',
  'mixed-runtimes',
  'missing-runs',
  'file-kept',
  'missing-glyphs',
  'left-out',
  'replayed-gains',
  'last-observation',
] as const;

export type WarningCode = (typeof WARNING_CODES)[number];

/** A true fact about a correct result. The code comes last, so that a prefix can say which runs it concerns. */
export type Warning = `${string} [${WarningCode}]`;

export type Warn = (warning: Warning) => void;

/** Returns undefined for a warning that was stored before warnings had codes. */
export function codeOf(warning: string): WarningCode | undefined {
  return WARNING_CODES.find((code) => warning.endsWith(` [${code}]`));
}
