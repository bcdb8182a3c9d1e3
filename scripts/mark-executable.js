// tsc writes plain files, and `npx imukit` in a checkout needs the bin to be executable.
import { chmodSync } from 'node:fs';

chmodSync('dist/cli/main.js', 0o755);
