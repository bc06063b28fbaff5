import type { Loop } from '../graph.js';

/** Returns a negative loop of its graph as it now stands, or undefined when it finds none. */
export type LoopFinder = () => Loop | undefined;
