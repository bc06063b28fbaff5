import type { Results } from '../campaign/results.js';
import { readReplay, type Replay, type ReplayUser } from '../campaign/store/runs.js';
import { pointTitle } from '../scenario/sweep/titles.js';

/** One world, as each strategy grouped it. All have the same frames, with the same users in the same order. */
export interface Scene {
  title: string;
  radius: number;
  strategies: ({ label: string } & Pick<Replay, 'ids' | 'frames'>)[];
}

/** The first replication of as many sweep points as fit in about `room` characters of JSON. */
export function scenesOf({ folder, manifest, points }: Results, room: number): Scene[] {
  const scenes: Scene[] = [];
  const sizeOf = (value: unknown): number => JSON.stringify(value).length;
  const share = room / Math.min(points.length, 12);
  for (const { values, radius_m: radius, strategies: all } of points.slice(0, 200)) {
    let strategies = all.flatMap(({ label, runs: [first] }) => {
      if (!first) return [];
      const { ids, frames } = readReplay(folder, first.name);
      return [{ label, ids, frames }];
    });
    if (!strategies.at(0)?.ids.length) continue;
    const stride = Math.ceil(sizeOf(strategies) / share);
    strategies = strategies.map((strategy) => ({
      ...strategy,
      frames: strategy.frames.filter((_, k) => k % stride === 0),
    }));
    while (scenes.length === 0 && strategies.length > 2 && sizeOf(strategies) > room) strategies.pop();
    room -= sizeOf(strategies);
    if (room < 0 && scenes.length > 0) break;
    scenes.push({ title: pointTitle(manifest, values), radius, strategies });
  }
  return scenes;
}

// These functions run in the browser. The page holds their source text, so they may use only each other and the DOM.

/** Draws the cell from above, and returns where each user's dot is, in CSS pixels. */
function drawCell(
  canvas: HTMLCanvasElement,
  radius: number,
  users: ReplayUser[],
  greatestRate: number,
  picked?: ReplayUser,
): number[][] {
  const side = canvas.clientWidth;
  canvas.width = canvas.height = side * devicePixelRatio;
  const pen = canvas.getContext('2d')!;
  pen.scale(devicePixelRatio, devicePixelRatio);
  const scale = Math.max(0, side / 2 - 14) / radius;
  const places = users.map(([, x, y]) => [side / 2 + x * scale, side / 2 - y * scale]);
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
  for (const share of [0.5, 1]) trace('#c8c8c8', 1, () => pen.arc(side / 2, side / 2, share * radius * scale, 0, 7));
  pen.font = '11px sans-serif';
  pen.fillText(`radius ${radius} m`, 2, side - 4);
  pen.textAlign = 'center';
  pen.textBaseline = 'middle';
  pen.fillText('▲', side / 2, side / 2);
  const inGroup = (user: ReplayUser): boolean => user === picked || (user[4] >= 0 && user[4] === picked?.[4]);
  users.forEach((user, k) => inGroup(user) && trace('#333', 1, () => line(places[users.indexOf(picked!)], places[k])));
  const largest = Math.max(3, Math.min(12, side / 4 / Math.sqrt(users.length)));
  users.forEach((user, k) => {
    const [[x, y], [, , , rate, channel, , , outage]] = [places[k], user];
    const size = largest * (0.35 + 0.65 * Math.sqrt(rate / greatestRate));
    pen.globalAlpha = picked && !inGroup(user) ? 0.25 : 1;
    // The golden angle keeps neighbouring channels far apart in hue.
    pen.fillStyle = channel < 0 ? '#fff' : `hsl(${(channel * 137.5 + 205) % 360} 65% ${[68, 55, 80][channel % 3]}%)`;
    pen.beginPath();
    pen.arc(x, y, size, 0, 7);
    pen.fill();
    trace('#444', 0.7, () => pen.arc(x, y, size, 0, 7));
    pen.fillStyle = '#000';
    if (size >= 7 && channel >= 0 && !outage) pen.fillText(String(channel), x, y + 0.5);
    if (!outage) return;
    trace('#b00020', 2, () => {
      for (const lean of [-1, 1]) line([x - size, y - lean * size], [x + size, y + lean * size]);
    });
  });
  return places;
}

function describeUser(user: ReplayUser, users: ReplayUser[], ids: string[]): string {
  const [id, , , rate, channel, power, pce, outage] = user;
  const others = users.filter((other) => other !== user && other[4] === channel).map((other) => ids[other[0]]);
  const mates =
    others.length > 12 ? `${others.slice(0, 12).join(', ')} and ${others.length - 12} more` : others.join(', ');
  return [
    `${ids[id]}: rate ${rate} bit/s/Hz`,
    power === null ? 'no power' : `power ${power} dBm${pce === null ? '' : `, PCE ${pce} dBm`}`,
    channel < 0 ? 'no channel' : `channel ${channel}, ${mates ? `with ${mates}` : 'alone'}`,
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
      const picked = users.find(([id]) => id === pickedId);
      view.places = drawCell(view.canvas, scene.radius, users, greatestRate, picked);
      find('#clock').textContent = `t = ${+time.toFixed(3)} s`;
      find('.total', view.panel).textContent =
        `${power_dbm === null ? 'no power' : `${power_dbm.toFixed(1)} dBm`}; ${users.filter((user) => user[7]).length} of ${users.length} in outage`;
      find('.about', view.panel).textContent = picked
        ? describeUser(picked, users, scene.strategies[0].ids)
        : 'Point at a user to see its group.';
    }
  };
  const showScene = (): void => {
    scene = scenes[sceneChoice.selectedIndex];
    const { frames } = scene.strategies[0];
    greatestRate = frames.reduce(
      (most, { users }) => users.reduce((rate, user) => Math.max(rate, user[3]), most),
      1e-9,
    );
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
export const PLAYER: string = `${[drawCell, describeUser, startPlayer].join('\n')}\nstartPlayer(JSON.parse(document.getElementById('scenes').textContent));`;
