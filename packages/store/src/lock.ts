import { readFileSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { WeftError } from '@weft/core';
import { processNamespace, writeFailure } from '@weft/formats/files';

/** Who holds a lock. */
interface Holder {
  readonly host: string;
  /** Containers can share a host name and yet not see each other's processes. */
  readonly namespace?: string;
  readonly pid: number;
  /** When the process began, which tells it from a later one with the same number. */
  readonly began?: string;
}

const HEARTBEAT_MS = 10_000;
/** A holder that we cannot see is taken for dead after this long without a heartbeat. */
const SILENCE_MS = 120_000;
/** A lock is empty only between its creation and its one write. */
const WRITING_MS = 2000;

/** Takes the lock at `path`, from a dead holder if need be, and gives the function that releases it. */
export function takeLock(path: string, out: string): () => void {
  const self = ownIdentity();
  for (let attempt = 0; !create(path, self); attempt++) {
    const holder = attempt < 2 ? livingHolder(path, self) : 'another process';
    if (holder) {
      throw new WeftError(
        `Another run (${holder}) is writing ${out}. Wait for it, or choose another output. ` +
          `If it has ended, delete ${path}.`,
      );
    }
    rmSync(path, { force: true });
  }
  const heartbeat = setInterval(
    () => orNothing(() => utimesSync(path, new Date(), new Date())),
    HEARTBEAT_MS,
  );
  heartbeat.unref();
  return () => {
    clearInterval(heartbeat);
    rmSync(path, { force: true });
  };
}

function create(path: string, self: Holder): boolean {
  try {
    writeFileSync(path, JSON.stringify(self), { flag: 'wx' });
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EEXIST') return false;
    orNothing(() => rmSync(path));
    throw writeFailure(path, error);
  }
}

function livingHolder(path: string, self: Holder): string | undefined {
  const age = Date.now() - (orNothing(() => statSync(path).mtimeMs) ?? 0);
  const text = orNothing(() => readFileSync(path, 'utf8'));
  if (text === '') return age < WRITING_MS ? 'just starting' : undefined;
  const holder = orNothing(() => JSON.parse(text ?? '') as Holder);
  if (typeof holder?.pid !== 'number') return undefined;
  const visible = holder.host === self.host && holder.namespace === self.namespace;
  const alive = visible ? isRunning(holder) : age < SILENCE_MS;
  return alive ? `process ${holder.pid} on ${holder.host}` : undefined;
}

function isRunning({ pid, began }: Holder): boolean {
  if (began !== undefined) return startOf(pid) === began;
  return orNothing(() => process.kill(pid, 0)) ?? false;
}

function ownIdentity(): Holder {
  return { host: hostname(), namespace: processNamespace(), pid: process.pid, began: startOf(process.pid) };
}

/** The start time of a living process, where there is a /proc. */
function startOf(pid: number): string | undefined {
  const status = orNothing(() => readFileSync(`/proc/${pid}/stat`, 'utf8'));
  const fields = status?.slice(status.lastIndexOf(')') + 2).split(' ');
  return fields?.[0] === 'Z' ? undefined : fields?.[19];
}

function orNothing<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}
