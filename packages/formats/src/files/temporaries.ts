import { readdirSync, readlinkSync, rmSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { threadId } from 'node:worker_threads';
import { deriveSeed } from '@weft/core';
import { codeOf } from './failure.ts';

// A temporary's name says which process owns it, so that what a killed run left can be told from what a
// running one is writing, even in a folder that several machines share.
const PREFIX = `.weft-${deriveSeed(0, hostname(), processNamespace()).toString(36)}-`;

const folders = new Set<string>();
let made = 0;

/** A new name in `folder`. Whatever still bears it when the process exits is removed. */
export function temporaryIn(folder: string): string {
  if (folders.size === 0 && threadId === 0) process.once('exit', sweepAtExit);
  if (!folders.has(folder)) sweep(folder, (owner) => !isRunning(owner));
  folders.add(folder);
  return join(folder, `${PREFIX}${process.pid}-${threadId}-${made++}.tmp`);
}

function sweepAtExit(): void {
  for (const folder of folders) sweep(folder, (owner) => owner === process.pid);
}

function sweep(folder: string, isAbandoned: (owner: number) => boolean): void {
  try {
    for (const name of readdirSync(folder)) {
      const owner = name.startsWith(PREFIX) && /^(\d+)-\d+-\d+\.tmp$/.exec(name.slice(PREFIX.length));
      if (owner && isAbandoned(Number(owner[1]))) rmSync(join(folder, name), { force: true });
    }
  } catch {
    // Tidying is a courtesy; a folder that cannot be used is reported by the write that follows.
  }
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) !== 'ESRCH';
  }
}

/** Containers can share a host name and yet not see each other's processes. */
export function processNamespace(): string {
  try {
    return readlinkSync('/proc/self/ns/pid');
  } catch {
    return '';
  }
}
