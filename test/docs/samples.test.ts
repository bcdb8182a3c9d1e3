// Every sample in the README and docs/: programs are run, and commands are parsed by the real CLI and
// then run unless they are slow.
import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseAugment } from 'imukit';
import ts from 'typescript';
import { beforeAll, expect, test } from 'vitest';
import { COMMANDS } from '../../dist/cli/commands/index.js';
import { PRETRAINING_METHODS } from '../../dist/fit/methods/names.js';
import { CLI, scratchFolder } from '../support/cli.js';
import { PAGES, ROOT, samplesIn } from '../support/samples.js';
import { BRIEFLY, writeProject } from './project.js';

/** These take minutes whatever the data, or need a server. Their own tests run them. */
const NOT_RUN = /imukit (bench|sweep|worker|demo)|--method auto|--preset|--folds loso/;

const manifest = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
const scratch = scratchFolder();
const project = join(scratch, 'project');
beforeAll(() => writeProject(project));

function copyOfProject(place: string) {
  const folder = join(scratch, place.replace(/\W/g, '-'));
  cpSync(project, folder, { recursive: true });
  return folder;
}

function expectSuccess(command: string, args: string[], cwd: string) {
  const { status, stderr } = spawnSync(command, args, { cwd, encoding: 'utf8' });
  expect(status, `${args.at(-1)}\n${stderr}`).toBe(0);
}

const linesOf = (code: string) =>
  code
    .replaceAll('\\\n', '')
    .split('\n')
    .map((line) => line.replace(/(^|\s+)#.*/, '').replace('npx imukit', 'imukit'))
    .filter(Boolean);

/** The arguments of the imukit command in a line, as the shell would give them. */
function argumentsIn(line: string) {
  const [, text] = line.match(/(?:^|[|&] )imukit ([^|>&]+)/) ?? [];
  const words = text && execFileSync('sh', ['-c', `printf '%s\\n' ${text}`], { encoding: 'utf8' });
  return words?.trimEnd().split('\n');
}

/** Throws what the CLI would say about a command's flags and arguments, and does none of its work. */
function parse([name, ...args]: string[]) {
  const command = COMMANDS.find((one) => one.name() === name);
  if (!command) throw new Error(`There is no command ${name}`);
  command.exitOverride().configureOutput({ writeErr() {} });
  command.action(() => {}).parse(args, { from: 'user' });
}

test.each(samplesIn('ts', 'js'))('the program at $place runs', ({ place, code }) => {
  const cwd = copyOfProject(place);
  const compilerOptions = { target: 'es2022', module: 'es2022', verbatimModuleSyntax: true };
  writeFileSync(join(cwd, 'sample.mjs'), ts.transpileModule(code, { compilerOptions }).outputText);
  expectSuccess(process.execPath, ['sample.mjs'], cwd);
});

test.each(samplesIn('sh'))('the commands at $place work', ({ place, code }) => {
  const cwd = copyOfProject(place);
  for (const line of linesOf(code)) {
    for (const [, name] of line.matchAll(/npm run (?:-s )?([\w:]+)/g)) {
      expect(Object.keys(manifest.scripts)).toContain(name);
    }
    for (const [path] of line.matchAll(/\b(bench|examples|scripts)\/[\w./-]+/g)) {
      expect(existsSync(join(ROOT, path)), path).toBe(true);
    }
    for (const [, version] of line.matchAll(/imukit-(?:light-)?(.*)\.tgz/g)) {
      expect(version).toBe(manifest.version);
    }
    const args = argumentsIn(line);
    if (!args) continue;
    parse(args);
    if (NOT_RUN.test(line)) continue;

    // Lines in one block are often alternatives, so each finds `run` as it needs it.
    rmSync(join(cwd, 'run'), { recursive: true, force: true });
    const startsRun = /--out run(\s|$)/.test(line) && !args.includes('--resume');
    if (!startsRun) cpSync(join(project, 'run'), join(cwd, 'run'), { recursive: true });
    const extra = /train$/.test(args[0]) ? [...BRIEFLY] : [];
    if (args[0] === 'train' && PRETRAINING_METHODS.includes(args[args.indexOf('--method') + 1])) {
      extra.push('--pretrain-epochs', '1');
    }
    const script = `imukit() { "${process.execPath}" "${CLI}" "$@" ${extra.join(' ')}; }
      logger() { cat walk.csv; }
      ${line}`;
    expectSuccess('sh', ['-c', script], cwd);
  }
});

test('a wrong command, flag or value in a sample would be noticed', () => {
  expect(() => parse(argumentsIn('imukit trian data'))).toThrow(/no command/);
  expect(() => parse(argumentsIn('a | imukit predict run - --hopp 1'))).toThrow(/unknown option/);
  expect(() => parse(argumentsIn('imukit train data --out run --seed x'))).toThrow(/invalid/);
});

// test/export/command.test.ts compiles the C. The React Native recipe, in tsx, needs a phone.
test('every other block is JSON, a SPEC, C, tsx or plain text', () => {
  const fences = PAGES.flatMap(({ text }) => text.match(/^\s*```/gm) ?? []);
  expect(samplesIn('ts', 'js', 'sh', 'json', 'text', 'c', 'tsx', '')).toHaveLength(
    fences.length / 2,
  );
  for (const { code } of samplesIn('json')) JSON.parse(code);
  const specs = samplesIn('').filter(({ page }) => page === 'docs/transforms.md');
  expect(specs).not.toEqual([]);
  for (const { code } of specs) parseAugment(code.trim());
});

test("CI runs the README's command for testing", () => {
  const [command] = samplesIn('sh')
    .filter(({ page, code }) => page === 'README.md' && code.includes('npm test'))
    .map(({ code }) => code.trim());
  const steps = command.split(' && ');
  const lines = readFileSync(join(ROOT, '.ci/run'), 'utf8').split('\n');
  expect(lines.filter((line) => steps.includes(line))).toEqual(steps);
});
