import { ROUNDING } from './link/link.js';
import type { Signals } from './signals.js';

/**
 * Whether the user at a position, with this true noise over gain, decodes every signal from the last to its own. Under
 * OMA it has only its own to decode.
 */
export function decodes(signals: Signals, position: number, trueNoiseOverGain: number): boolean {
  const last = signals.superposed ? signals.size - 1 : position;
  for (let signal = last; signal >= position; signal--) {
    if (signals.sinr(signal, trueNoiseOverGain) * ROUNDING < signals.thresholds[signal]) return false;
  }
  return true;
}

/**
 * The same for least powers, at less cost. Each signal then has exactly the power that a receiver with its owner's
 * planned noise over gain needs, and all receivers meet the same interference at that stage. So a signal is decoded by
 * whoever is no worse off than its owner was planned to be. Later signals were planned for worse, which leaves the user's own.
 */
export function decodesLeastPowers(trueNoiseOverGain: number, plannedNoiseOverGain: number): boolean {
  return trueNoiseOverGain <= plannedNoiseOverGain * ROUNDING;
}
