// The package's API. A plug-in that imports `nomasim` gets the same.

export { z } from 'zod';
export { startEpisode, type Episode, type EpisodeOptions } from './library/episode.js';
export { simulate, type Run, type SimulateOptions } from './library/simulate.js';
export { InputError, RunError } from './common/errors.js';
export { filePath } from './input/fields.js';
export { estimate, pairedDifference, type Estimate } from './metrics/interval.js';
export {
  afterWarmup,
  eventCounts,
  fairness,
  meanOf,
  moveCount,
  outageShares,
  powerQuantiles,
  powerStatistics,
} from './metrics/operators.js';
export type { EventCounts, OutageShares, PowerStatistics } from './metrics/operators.js';
export type { Summary } from './metrics/table.js';
export { LoopGraph, type Loop } from './noma/graph.js';
export { Grouping, type Instant } from './noma/grouping.js';
export { CompleteSearch } from './noma/search/complete.js';
export type { LoopFinder } from './noma/graph.js';
export { greedyFinder } from './noma/search/greedy.js';
export { labelFinder } from './noma/search/labels.js';
export { loadScenario } from './scenario/load.js';
export type { Overrides } from './scenario/draft/overrides.js';
export type { Point, Scenario, SweptKey, SweptValue } from './scenario/scenario.js';
export type { EpochRecord, Outages, PacketRecord, SlotRecord, UserRecord, WorldEvent } from './network/records.js';
export { builtIns } from './strategies/built-ins.js';
export type { StationFacts } from './station/facts.js';
export { defineLink, type LinkPlugin } from './station/link/plugin.js';
export { definePowerControl } from './station/power/plugin.js';
export type { PowerPlugin, PowerPolicy, PowerSlot, PowerUser } from './station/power/plugin.js';
export { definePredictor } from './station/predictor/plugin.js';
export type { FadingPolicy, FadingReport, Prediction, PredictorPlugin } from './station/predictor/plugin.js';
export { defineMobility, type MobilityPlugin, type Waypoint } from './world/mobility/plugin.js';
export type { CellFacts } from './world/cell.js';
export { definePathLoss, type PathLossPlugin, type Position } from './world/radio/path-loss/plugin.js';
export { defineHandover, type HandoverPlugin, type HandoverPolicy } from './world/handover/plugin.js';
export type { HandoverUser } from './world/handover/rule.js';
export { defineStrategy } from './strategies/contract.js';
export type {
  Answer,
  Cell,
  CellUser,
  Diagnostics,
  Evaluation,
  Observation,
  Outcome,
  Policy,
  Strategy,
  StrategyContext,
} from './strategies/contract.js';
