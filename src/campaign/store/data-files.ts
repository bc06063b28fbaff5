// The file for what decides a run but is not in its key: the files that its plug-ins were seen to read, and its own
// file from each list of recorded gains. The run notes their digests here, and is done again once one has changed.
import { readdirSync, readFileSync, realpathSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join, relative, resolve, sep } from 'node:path';
import { digestOf, stateOfFile, type WatchedInput } from '../../common/digest.js';
import { PACKAGE_ROOT } from '../../common/package-info.js';
import { ifPossible } from '../../input/if-possible.js';
import { modelsIn } from '../../plugins/models.js';
import { notingOpened, stampOf, type OpenedFile } from '../../plugins/opened-files.js';
import { listedInputs } from '../keys.js';
import type { Job } from '../plan.js';
import { runFolder } from './runs.js';

const DATA_FILES = 'data-files.json';
/** Stands for the digest of a file that changed during the run. It matches no file. */
const CHANGED = 'changed';

interface DataFile {
  file: string;
  /** Null for a file that was not there. */
  digest: string | null;
  /** Whether a change implies no edit by the user: the path is a folder, or the run or its programs wrote the file. */
  volatile: boolean;
}

interface DataFiles {
  /** The folders from which a plug-in may have found a file. They show where to look once the project has moved. */
  homes: string[];
  read: DataFile[];
  /** The digests of the run's files from the lists of recorded gains. */
  gains: string[];
}

/** What is known of a run's files before it starts. */
interface KnownFiles {
  /** The code of the run's plug-ins, and the files that their options name. */
  plugins: WatchedInput[];
  listed: WatchedInput[];
}

function knownFiles({ entry, settings, replication }: Job): KnownFiles {
  return {
    plugins: [...entry.inputs, ...modelsIn(settings).flatMap(({ inputs }) => inputs)],
    listed: listedInputs(settings, replication),
  };
}

/** The digest of a file's bytes or of a folder's names; null for anything else, such as a pipe. */
function presentDigest(path: string): string | null {
  const stats = ifPossible(() => statSync(path));
  if (stats?.isDirectory()) return ifPossible(() => digestOf(readdirSync(path).sort())) ?? null;
  return stats?.isFile() ? (ifPossible(() => stateOfFile(path).digest) ?? null) : null;
}

/** The folders from which a plug-in may find a file. A Python policy runs in the folder of a symbolic link's target. */
function homesOf({ plugins }: KnownFiles): string[] {
  const real = (file: string): string => ifPossible(() => realpathSync(file)) ?? file;
  return [process.cwd(), ...plugins.flatMap(({ file }) => [dirname(file), dirname(real(file))])];
}

const INSTALLED = /^\/(proc|sys|dev|etc|usr\/(lib|share))\/|[\\/](node_modules|site-packages|dist-packages)[\\/]/;
/** The simulator's own files, and the cache of the loader of TypeScript. */
const OURS = [
  ...['dist', 'src', join('python', 'nomasim')].map((part) => join(PACKAGE_ROOT, part, sep)),
  join(tmpdir(), 'jiti', sep),
];

/** Whether a file is neither installed nor read only to resolve an import. A plug-in may itself lie in a package. */
function isData(file: string, homes: string[]): boolean {
  const home = homes.slice(1).find((folder) => file.startsWith(folder + sep)) ?? '';
  if (INSTALLED.test(home ? `.${file.slice(home.length)}` : file)) return false;
  return !['package.json', '__pycache__'].includes(basename(file)) && !OURS.some((folder) => file.startsWith(folder));
}

/** The entry for an opened file; none if the run made it, or it came and went. `started` is in ms since 1970. */
function dataFile(file: string, { stamp, written }: OpenedFile, started: number): DataFile[] {
  if (stamp === undefined || (stamp === '' && written)) return [];
  const isNew = Number(stamp.split(',')[1]) / 1e6 >= started;
  const [digest, isSame] = [presentDigest(file), stampOf(file) === stamp];
  if (isNew && digest === null) return [];
  const volatile = written || isNew || stamp === '' || !!ifPossible(() => statSync(file).isDirectory());
  return [{ file, digest: isSame ? digest : CHANGED, volatile }];
}

/** Does a run, and notes its data files, if it has any, in the `scratch` folder that it is written to. */
export async function notingDataFiles<T>(job: Job, scratch: string, run: () => Promise<T>): Promise<T> {
  const known = knownFiles(job);
  const [started, homes] = [Date.now(), homesOf(known)];
  const [result, opened] = known.plugins.length > 0 ? await notingOpened(run) : [await run(), []];
  const keyed = new Set(known.plugins.flatMap(({ file }) => [file, ifPossible(() => realpathSync(file))]));
  const read = [...opened]
    .filter(([file]) => !keyed.has(file) && !file.startsWith(resolve(scratch)) && isData(file, homes))
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .flatMap(([file, use]) => dataFile(file, use, started));
  const gains = known.listed.map(({ digest }) => digest);
  if (read.length + gains.length > 0) {
    const noted: DataFiles = { homes: read.length > 0 ? homes : [], read, gains };
    writeFileSync(join(scratch, DATA_FILES), JSON.stringify(noted));
  }
  return result;
}

/** A run's data-files.json. If that is damaged, undefined will do, since the run then counts as missing anyway. */
function notedBy(folder: string, name: string): DataFiles | undefined {
  try {
    return JSON.parse(readFileSync(join(runFolder(folder, name), DATA_FILES), 'utf8')) as DataFiles;
  } catch {
    return undefined;
  }
}

/** A data file that is no longer what a stored run was made with. */
export interface Change {
  file: string;
  /** Whether the user edited the file: it is still there, and it is not one that runs write. */
  isEdit: boolean;
}

/** Makes a function that gives the changes since a job's run was stored in the folder. It reads each file once. */
export function changeFinder(folder: string): (job: Job) => Change[] {
  const digests = new Map<string, string | null>();
  const digestAt = (file: string): string | null => {
    if (!digests.has(file)) digests.set(file, presentDigest(file));
    return digests.get(file)!;
  };
  return (job) => {
    const known = knownFiles(job);
    const noted = known.plugins.length + known.listed.length > 0 ? notedBy(folder, job.name) : undefined;
    if (!noted) return [];
    const homes = homesOf(known);
    const data = noted.read.flatMap(({ file, digest, volatile }): Change[] => {
      // It is not known how the plug-in named the file, so all the places that it may now mean must agree.
      const places = [file, ...noted.homes.map((home, k) => resolve(homes[k] ?? home, relative(home, file)))];
      const found = places.filter((place) => digestAt(place) !== null);
      const other = found.find((place) => digestAt(place) !== digest);
      if (other) return [{ file: other, isEdit: !volatile }];
      return found.length === 0 && digest !== null ? [{ file, isEdit: false }] : [];
    });
    const gains = known.listed.filter(({ digest }, k) => digest !== noted.gains[k]);
    return [...data, ...gains.map(({ file }) => ({ file, isEdit: true }))];
  };
}

/** Names a data file, or a run's gains, of which these runs used two different versions across the folders, if any. */
export function mixedData(folders: string[], names: string[]): string | undefined {
  const versions = new Map<string, string | null>();
  for (const name of names) {
    for (const { read, gains } of folders.flatMap((folder) => notedBy(folder, name) ?? [])) {
      // A file that was looked for in vain counts as a version too.
      const stable = read.filter(({ volatile, digest }) => !volatile || digest === null);
      for (const { file, digest } of [...stable, { file: `the gains of the run ${name}`, digest: gains.join() }]) {
        if (versions.has(file) && versions.get(file) !== digest) return file;
        versions.set(file, digest);
      }
    }
  }
  return undefined;
}
