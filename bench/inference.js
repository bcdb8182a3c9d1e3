// `imukit bench inference` for every backbone, or for those named: node bench/inference.js [MODEL...]
import { machine } from '../dist/bench/harness.js';
import { measureInference } from '../dist/bench/inference.js';
import { inferenceText } from '../dist/cli/bench/inference.js';
import { BACKBONE_NAMES } from '../dist/model/backbones/index.js';

const names = process.argv.length > 2 ? process.argv.slice(2) : BACKBONE_NAMES;
console.log(machine());
console.log(inferenceText(await measureInference(names.map((name) => [name, 128]))));
