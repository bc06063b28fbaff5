import type { Station } from '../station/station.js';
import { OUTAGE_CAUSES } from '../station/users.js';
import { antennaOf, regionOf, type Deployment, type Sector } from '../world/network.js';
import { antennaModels } from '../world/radio/antenna.js';
import { EpochTotals, outagesAt } from './accounts.js';
import type { CellRecord } from './records.js';

/** What one cell of a network has sent, over its present epoch and since the warm-up. */
export class CellAccount {
  readonly epoch: EpochTotals = new EpochTotals();
  handovers: number = 0;
  private slots: number = 0;
  private counted: number = 0;
  private energy: number = 0;
  private bits: number = 0;
  /** In the uplink: the weighted sum over slots of interference over noise (linear), and the sum of the weights. */
  private heard: number = 0;
  private heardFor: number = 0;
  private readonly byCause: Float64Array = new Float64Array(OUTAGE_CAUSES.length);

  constructor(
    private readonly deployment: Deployment,
    private readonly cell: number,
    private readonly sector: Sector,
    private readonly station: Station,
  ) {}

  /** Adds the slot just received. `duration` is in s. `weight` is 1, less for a slot cut short, or 0 in warm-up. */
  addSlot(duration: number, weight: number): void {
    const { seats, power, table } = this.station;
    const { rates } = table;
    let [counted, missed, decoded] = [0, 0, 0];
    for (const seat of seats) {
      decoded += rates[seat];
      if (table.counts(seat)) counted++;
      const share = table.missed(seat);
      if (share === 0) continue;
      missed += share;
      table.addOutage(seat, this.byCause, 0, weight);
    }
    const throughput = decoded * this.deployment.cell.channel_bandwidth;
    this.epoch.add(duration, power, throughput, counted, missed);
    if (weight === 0) return;
    this.slots += weight * seats.length;
    this.counted += weight * counted;
    this.energy += power * duration;
    this.bits += throughput * duration;
  }

  addInterference(overNoise: number, weight: number): void {
    this.heard += weight * overNoise;
    this.heardFor += weight;
  }

  record(): CellRecord {
    const { deployment, cell, slots, counted, energy, bits, handovers } = this;
    const { site, sector, boresight } = this.sector;
    const [x, y] = regionOf(deployment).sites[site];
    const { isOmni } = antennaModels.traitsOf(antennaOf(deployment.network).model);
    const place = { cell, site, sector, x, y, boresight: isOmni ? null : boresight };
    const heard = this.heardFor > 0 && { interferenceOverNoise: this.heard / this.heardFor };
    return { ...place, slots, counted, outages: outagesAt(this.byCause, 0, true), energy, bits, handovers, ...heard };
  }
}
