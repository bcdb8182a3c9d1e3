import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, vi } from 'vitest';

export const CLI = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));

/** Runs the built command to its end: `{ status, stdout, stderr }`. */
export function imukit(args: string[], options = {}) {
  return spawnSync(process.execPath, [CLI, ...args], { encoding: 'utf8', ...options });
}

/**
 * The same in this process, which saves loading and warming up the trainer for each command. It has no
 * standard input, and only one may run at a time.
 */
export async function imukitHere(args: string[], { cwd = process.cwd() } = {}) {
  const { runCommandLine } = await import('../../dist/cli/program.js');
  const output = { stdout: '', stderr: '' };
  const spies = Object.keys(output).map((name) =>
    vi.spyOn(process[name], 'write').mockImplementation((text) => {
      output[name] += text;
      return true;
    }),
  );
  const home = process.cwd();
  try {
    process.chdir(cwd);
    await runCommandLine(args);
    return { status: process.exitCode ?? 0, ...output };
  } finally {
    process.chdir(home);
    process.exitCode = undefined;
    for (const spy of spies) spy.mockRestore();
  }
}

/** A folder that lasts until the end of the test file. Call it at the top level. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'imukit-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
