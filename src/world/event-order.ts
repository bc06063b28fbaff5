/** The order of events at equal times. `link` is radio link monitoring; `timer` ends a time to trigger or T310. */
export const RANK = {
  departure: 0,
  arrival: 1,
  qos: 2,
  script: 3,
  link: 4,
  handover: 5,
  timer: 6,
  answer: 7,
  epoch: 8,
  slot: 9,
} as const;
