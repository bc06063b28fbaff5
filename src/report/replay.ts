import type { Results } from '../campaign/results.js';
import { readReplay, type Replay, type ReplayUser } from '../campaign/store/runs.js';
import { pointTitle } from '../scenario/sweep/titles.js';
import { cellColour, mapOf, type CellMap } from './cell-map.js';

/** One world, as each strategy grouped it. All have frames of the same times, and one list of ids. */
export interface Scene {
  title: string;
  radius: number;
  /** Only a network has a map. */
  map?: CellMap;
  strategies: ({ label: string } & Pick<Replay, 'ids' | 'frames'>)[];
}

/** Gives all strategies the same frames and ids. Theirs can differ, as downloads end at other times under each. */
function aligned(strategies: Scene['strategies']): Scene['strategies'] {
  const indexes = new Map([...new Set(strategies.flatMap(({ ids }) => ids))].map((id, index) => [id, index]));
  const times = strategies.map(({ frames }) => new Set(frames.map(({ time }) => time)));
  return strategies.map(({ label, ids, frames }) => ({
    label,
    ids: [...indexes.keys()],
    frames: frames
      .filter(({ time }) => times.every((own) => own.has(time)))
      .map((frame) => ({
        ...frame,
        users: frame.users.map((user) => user.with(0, indexes.get(ids[user[0]])) as ReplayUser),
      })),
  }));
}

/** The first replication of as many sweep points as fit in about `room` characters of JSON. */
export function scenesOf({ folder, manifest, points }: Results, room: number): Scene[] {
  const scenes: Scene[] = [];
  const sizeOf = (value: unknown): number => JSON.stringify(value).length;
  const share = room / Math.min(points.length, 12);
  for (const point of points.slice(0, 200)) {
    const { values, radius_m: radius, strategies: all } = point;
    let strategies = aligned(
      all.flatMap(({ label, runs: [first] }) => (first ? [{ label, ...readReplay(folder, first.name) }] : [])),
    );
    if (!strategies.at(0)?.ids.length) continue;
    const stride = Math.ceil(sizeOf(strategies) / share);
    strategies = strategies.map((strategy) => ({
      ...strategy,
      frames: strategy.frames.filter((_, k) => k % stride === 0),
    }));
    while (scenes.length === 0 && strategies.length > 2 && sizeOf(strategies) > room) strategies.pop();
    const map = mapOf(point, all.find(({ runs }) => runs[0])!.runs[0]!);
    room -= sizeOf([strategies, map]);
    if (room < 0 && scenes.length > 0) break;
    scenes.push({ title: pointTitle(manifest, values), radius, map, strategies });
  }
  return scenes;
}

// These functions run in the browser. The page holds their source text, so they may use only each other and the DOM.

/** Draws the scene from above, and returns each user's position in CSS pixels. `before` is the last frame's users. */
function drawCell(
  canvas: HTMLCanvasElement,
  { radius, map }: Scene,
  users: ReplayUser[],
  before: ReplayUser[],
  greatestRate: number,
  picked?: ReplayUser,
): number[][] {
  const side = canvas.clientWidth;
  canvas.width = canvas.height = side * devicePixelRatio;
  const pen = canvas.getContext('2d')!;
  pen.scale(devicePixelRatio, devicePixelRatio);
  const scale = Math.max(0, side / 2 - 14) / (map?.reach ?? radius);
  const [east, north] = map?.middle ?? [0, 0];
  const placeOf = ([x, y]: number[]): [number, number] => [
    side / 2 + (x - east) * scale,
    side / 2 - (y - north) * scale,
  ];
  const places = users.map(([, x, y]) => placeOf([x, y]));
  const trace = (colour: string, width: number, path: () => void): void => {
    pen.beginPath();
    path();
    pen.strokeStyle = colour;
    pen.lineWidth = width;
    pen.stroke();
  };
  const line = (from: number[], to: number[]): void => {
    pen.moveTo(from[0], from[1]);
    pen.lineTo(to[0], to[1]);
  };
  for (const points of map?.lines ?? [])
    trace('#c8c8c8', 1, () => points.forEach((point) => pen.lineTo(...placeOf(point))));
  map?.wedges.forEach((points, cell) =>
    trace(cellColour(cell), 1.5, () => points.forEach((point) => pen.lineTo(...placeOf(point)))),
  );
  for (const share of map ? [] : [0.5, 1])
    trace('#c8c8c8', 1, () => pen.arc(side / 2, side / 2, share * radius * scale, 0, 7));
  pen.font = '11px sans-serif';
  pen.fillText(map ? `${Math.round(2 * map.reach)} m across` : `radius ${radius} m`, 2, side - 4);
  pen.textAlign = 'center';
  pen.textBaseline = 'middle';
  for (const site of map?.sites ?? [[0, 0]]) pen.fillText('▲', ...placeOf(site));
  const inGroup = (user: ReplayUser): boolean => user === picked || (!!picked && sharesChannel(user, picked));
  users.forEach((user, k) => inGroup(user) && trace('#333', 1, () => line(places[users.indexOf(picked!)], places[k])));
  const largest = Math.max(3, Math.min(map ? 8 : 12, side / 4 / Math.sqrt(users.length)));
  users.forEach((user, k) => {
    const [[x, y], [, , , rate, channel, , , outage, cell]] = [places[k], user];
    const size = largest * (greatestRate > 0 ? 0.35 + 0.65 * Math.sqrt(rate / greatestRate) : 0.8);
    pen.globalAlpha = picked && !inGroup(user) ? 0.25 : 1;
    pen.fillStyle = (cell ?? channel) < 0 ? '#fff' : cellColour(cell ?? channel);
    pen.beginPath();
    pen.arc(x, y, size, 0, 7);
    pen.fill();
    trace('#444', 0.7, () => pen.arc(x, y, size, 0, 7));
    pen.fillStyle = '#000';
    if (size >= 7 && channel >= 0 && !outage) pen.fillText(`${channel}${user[9] ? '+' : ''}`, x, y + 0.5);
    if (leftCell(user, before) !== undefined) trace('#000', 2, () => pen.arc(x, y, size + 4, 0, 7));
    if (!outage) return;
    trace('#b00020', 2, () => {
      for (const lean of [-1, 1]) line([x - size, y - lean * size], [x + size, y + lean * size]);
    });
  });
  return places;
}

function sharesChannel(one: ReplayUser, other: ReplayUser): boolean {
  const [own, others] = [one, other].map((user) => user[9] ?? [user[4]]);
  return (one[8] ?? 0) === (other[8] ?? 0) && own.some((channel) => channel >= 0 && others.includes(channel));
}

/** The cell that a user was in at the frame before, if it has been handed over since. */
function leftCell([id, , , , , , , , cell]: ReplayUser, before: ReplayUser[]): number | undefined {
  const was = typeof cell === 'number' ? before.find(([other]) => other === id)?.[8] : undefined;
  return was === cell ? undefined : (was ?? undefined);
}

function describeUser(user: ReplayUser, users: ReplayUser[], before: ReplayUser[], ids: string[]): string {
  const [id, , , rate, channel, power, pce, outage, cell, several] = user;
  const left = leftCell(user, before);
  const others = users.filter((other) => other !== user && sharesChannel(other, user)).map((other) => ids[other[0]]);
  const mates =
    others.length > 12 ? `${others.slice(0, 12).join(', ')} and ${others.length - 12} more` : others.join(', ');
  return [
    `${ids[id]}: rate ${rate} bit/s/Hz`,
    ...(typeof cell !== 'number' ? [] : [`cell ${cell}${left === undefined ? '' : `, handed over from ${left}`}`]),
    power === null ? 'no power' : `power ${power} dBm${pce === null ? '' : `, PCE ${pce} dBm`}`,
    channel < 0
      ? 'no channel'
      : `${several ? `channels ${several.join(', ')}` : `channel ${channel}`}, ${mates ? `with ${mates}` : 'alone'}`,
    ...(outage ? [`in outage (${outage})`] : []),
  ].join('; ');
}

function startPlayer(scenes: Scene[]): void {
  const find = <T extends Element>(selector: string, within: ParentNode = document): T =>
    within.querySelector<T>(selector)!;
  const [slider, button, sceneChoice] = [
    find<HTMLInputElement>('#time'),
    find<HTMLButtonElement>('#play'),
    find<HTMLSelectElement>('#scene'),
  ];
  const panels = [...document.querySelectorAll<HTMLElement>('.panel')].map((panel) => ({
    panel,
    choice: find<HTMLSelectElement>('select', panel),
    canvas: find<HTMLCanvasElement>('canvas', panel),
    places: [] as number[][],
  }));
  let [scene, pickedId, greatestRate, timer] = [scenes[0], -1, 1, 0];
  const frameOf = (choice: HTMLSelectElement): Scene['strategies'][number]['frames'][number] =>
    scene.strategies[choice.selectedIndex].frames[Number(slider.value)];
  const draw = (): void => {
    for (const view of panels.filter(({ panel }) => !panel.hidden)) {
      const { time, power_dbm, users } = frameOf(view.choice);
      const before = scene.strategies[view.choice.selectedIndex].frames[Number(slider.value) - 1]?.users ?? [];
      const handovers = users.filter((user) => leftCell(user, before) !== undefined).length;
      const picked = users.find(([id]) => id === pickedId);
      view.places = drawCell(view.canvas, scene, users, before, greatestRate, picked);
      find('#clock').textContent = `t = ${+time.toFixed(3)} s`;
      find('.total', view.panel).textContent =
        `${power_dbm === null ? 'no power' : `${power_dbm.toFixed(1)} dBm`}; ${users.filter((user) => user[7]).length} of ${users.length} in outage${handovers > 0 ? `; ${handovers} handed over` : ''}`;
      find('.about', view.panel).textContent = picked
        ? describeUser(picked, users, before, scene.strategies[0].ids)
        : 'Point at a user to see its group.';
    }
  };
  const showScene = (): void => {
    scene = scenes[sceneChoice.selectedIndex];
    const { frames } = scene.strategies[0];
    greatestRate = frames.reduce((most, { users }) => users.reduce((rate, user) => Math.max(rate, user[3]), most), 0);
    slider.max = String(frames.length - 1);
    find<HTMLElement>('#transport').hidden = frames.length < 2;
    panels.forEach(({ panel, choice }, side) => {
      const firstOrLast = side === 0 ? 0 : scene.strategies.length - 1;
      const chosen = choice.selectedIndex >= 0 ? choice.selectedIndex : firstOrLast;
      choice.replaceChildren(...scene.strategies.map(({ label }) => new Option(label)));
      choice.selectedIndex = Math.min(chosen, scene.strategies.length - 1);
      panel.hidden = side >= scene.strategies.length;
    });
    draw();
  };
  for (const view of panels) {
    view.choice.onchange = draw;
    view.canvas.onpointermove = view.canvas.onpointerdown = ({ offsetX, offsetY }): void => {
      const distances = view.places.map(([x, y]) => Math.hypot(x - offsetX, y - offsetY));
      const nearest = distances.indexOf(Math.min(24, ...distances));
      pickedId = nearest < 0 ? -1 : frameOf(view.choice).users[nearest][0];
      draw();
    };
  }
  button.onclick = (): void => {
    clearInterval(timer);
    const advance = (): void => {
      slider.value = String((Number(slider.value) + 1) % (Number(slider.max) + 1));
      draw();
    };
    timer = timer ? 0 : window.setInterval(advance, 120);
    button.textContent = timer ? 'Pause' : 'Play';
  };
  sceneChoice.replaceChildren(...scenes.map(({ title }) => new Option(title)));
  sceneChoice.hidden = scenes[0].title === '';
  sceneChoice.onchange = showScene;
  slider.oninput = window.onresize = draw;
  showScene();
}

/** The player's script. It reads the scenes from the element with the id `scenes`. */
export const PLAYER: string = `${[cellColour, sharesChannel, leftCell, drawCell, describeUser, startPlayer].join('\n')}\nstartPlayer(JSON.parse(document.getElementById('scenes').textContent));`;
