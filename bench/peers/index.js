// Runs the PyTorch and SciPy side of a benchmark.
import { execFileSync, spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

const OWN_SCRIPT = fileURLToPath(new URL('peers.py', import.meta.url));

/** Looks without importing, which would take seconds. */
const HAS_TORCH = 'import importlib.util as u, sys; sys.exit(not u.find_spec("torch"))';

/** The Python that PYTHON names, or else the first that has PyTorch. Throws if there is none. */
export function pythonWithTorch() {
  // Debian's packages are for /usr/bin/python3, which need not be first on PATH.
  const candidates = process.env.PYTHON ? [process.env.PYTHON] : ['python3', '/usr/bin/python3'];
  const found = candidates.find((python) => spawnSync(python, ['-c', HAS_TORCH]).status === 0);
  if (found) return found;
  throw new Error(
    `PyTorch was not found in ${candidates.join(' or ')}. Set PYTHON to a Python with PyTorch and SciPy, or on Debian: apt-get install python3-torch python3-scipy libopenblas0-pthread`,
  );
}

/** The times of `job`, which is kernels, loader or training, by row. peers.py gives their units. */
export function runPeer(job, script = OWN_SCRIPT) {
  const stdio = ['ignore', 'pipe', 'inherit'];
  return JSON.parse(execFileSync(pythonWithTorch(), [script, job], { stdio }));
}
