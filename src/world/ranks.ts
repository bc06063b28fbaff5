/** The order of events at equal times. */
export const RANK = { departure: 0, arrival: 1, qos: 2, script: 3, epoch: 4, slot: 5 } as const;
