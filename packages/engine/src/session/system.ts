// What Linux allows this process, and what it has used. Elsewhere there is no limit, and nothing is known.
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

function textOf(path: string): string {
  try {
    return readFileSync(path, 'utf8');
  } catch {
    return '';
  }
}

export const openFileLimit = () =>
  Number(/^Max open files +(\d+)/m.exec(textOf('/proc/self/limits'))?.[1] ?? Infinity);

/**
 * The least limits of the process's control group and of those above it. Slurm sets them on a job and runs its
 * processes further down, where Node does not look.
 */
export function cgroupLimits(root = '/'): { memory: number; cores: number } {
  const limits = { memory: Infinity, cores: Infinity };
  const own = /^0::(\/.*)$/m.exec(textOf(join(root, 'proc/self/cgroup')))?.[1];
  for (let group = own; group; group = group === '/' ? undefined : dirname(group)) {
    const numbersIn = (name: string) =>
      textOf(join(root, 'sys/fs/cgroup', group ?? '', name))
        .trim()
        .split(' ')
        .map(Number);
    const [[bytes], [quota, period]] = [numbersIn('memory.max'), numbersIn('cpu.max')];
    // "max" is no number, and a file that is missing gives 0.
    limits.memory = Math.min(limits.memory, bytes || Infinity);
    limits.cores = Math.min(limits.cores, Math.ceil(quota / period) || Infinity);
  }
  return limits;
}

/** The CPU time of the calling thread since it began. */
export function threadSeconds(): number | undefined {
  return parseInt(textOf('/proc/thread-self/schedstat')) / 1e9 || undefined;
}
