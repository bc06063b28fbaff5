/** The largest inputs that are accepted. docs/reference/limits.md lists them, and a test keeps the two in step. */
export const LIMITS = {
  users: 20_000,
  channels: 4096,
  cells: 1000,
  cellChannels: 100_000,
  links: 1_200_000,
  fadedLinks: 200_000,
  predictorValues: 30_000_000,
  recordedGains: 10_000_000,
  rate: 100,
  linkSteps: 1000,
  speed: 10_000,
  radius: 1_000_000,
  durationDays: 100,
  events: 1_000_000_000,
  scriptedEvents: 10_000,
  qosStates: 100,
  packetRate: 1_000_000,
  queuedPackets: 10_000,
  allQueuedPackets: 20_000_000,
  drops: 100_000_000,
  runs: 100_000,
  ownMetrics: 200,
  graphNodes: 6000,
  scenarioMegabytes: 4,
  yamlAliases: 1000,
  snapshotMegabytes: 256,
  placeRows: 20_000,
  traceGigabytes: 64,
  expansion: 500,
  lineMegabytes: 64,
  traceMovers: 5_000_000,
  traceSamples: 20_000_000,
} as const;

/** The longest simulated time, in s. Much further from 0, a time in nanoseconds is no longer exact. */
export const LONGEST: number = LIMITS.durationDays * 86_400;

export const MEGABYTE: number = 2 ** 20;

/** The end of every refusal that a limit causes. */
export function overLimit(limit: keyof typeof LIMITS, what: string): string {
  return `over the limit of ${String(LIMITS[limit]).replace(/\B(?=(\d{3})+$)/g, ',')} ${what}`;
}
