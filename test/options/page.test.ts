// After changing an option or a default: npx vitest run test/options --update
import { fileURLToPath } from 'node:url';
import { format, resolveConfig } from 'prettier';
import { expect, test } from 'vitest';
import { flagsOf, TOPICS } from '../../dist/options/declare.js';
import { describePlan, planRows, usualSettings } from '../../dist/plan/describe.js';
import { METHOD_NAMES } from '../../dist/plan/methods.js';
import { resolvePlan } from '../../dist/plan/resolve.js';
import { RUN_OPTIONS } from '../../dist/train/run-config.js';

const PAGE = fileURLToPath(new URL('../../docs/options.md', import.meta.url));

const OPENING = `# Training options

<!-- Made from the options' declarations and from resolved plans by: npx vitest run test/options --update -->

The flags of \`train\`, with their names in a config file or a program. \`pretrain\` takes those with no †,
and there the method sets the length, the batch size, the learning rate and the views.
\`--rate\` is \`rateHz\`, the rate that the model works at. The flags for [reading data](data.md) go in \`read\`.
\`pretraining\` takes any option under Optimising but \`seed\`, for that stage.
A default is that of a run with no options. [Other runs](#the-defaults-of-other-runs) differ, and
\`train --dry-run\` prints [the plan](training.md#the-plan) of yours.`;

const OTHER_RUNS = `## The defaults of other runs

A \`length\` is so many epochs, unless that takes fewer than \`leastSteps\` or more than \`mostSteps\`.
\`treeBalance\` is \`balance\` for trees, and \`view\` is a method's own augmentation. No option sets these, or
\`probeLearningRate\`. Each row has the settings that are new or different beside the run that it is compared with.`;

function rowOf({ name, value, classifierOnly, option, part, help, usual = '' }) {
  const flag = `\`--${name}${value ? ` <${value}>` : ''}\`${classifierOnly ? ' †' : ''}`;
  return `| ${flag} | \`${option}${part ? `.${part}` : ''}\` | ${help} | ${usual} |`;
}

const settingsOf = (given, facts = {}) =>
  planRows(describePlan(resolvePlan({ given, ...facts })))
    .filter(([, , from]) => from !== 'given')
    .map(([name, value]) => `\`${name}=${value}\``);

function differences(title, settings, usual) {
  return `- **${title}:** ${settings.filter((one) => !usual.includes(one)).join(', ') || 'none'}`;
}

function otherRuns() {
  const [usual, cnn, simclr] = [{}, { model: 'cnn' }, { method: 'simclr' }].map((given) =>
    settingsOf(given),
  );
  const shown = Object.keys(RUN_OPTIONS).map((name) => `\`${name}=`);
  const kind = (name) => settingsOf({}, { examples: { kind: name, cutting: [] } });
  const pretrained = ['moco', 'multitask', 'cpc'];
  return [
    OTHER_RUNS,
    differences(
      'No options',
      usual.filter((one) => !shown.some((start) => one.startsWith(start))),
      [],
    ),
    '### By data, model and version, compared with no options',
    [
      differences('Takes', kind('takes'), usual),
      differences(
        'Long bouts among a background, which also train twice as long',
        kind('bouts'),
        usual,
      ),
      ...['cnn', 'forest', 'rocket'].map((model) =>
        differences(`\`--model ${model}\``, settingsOf({ model }), usual),
      ),
      differences('`--defaults 1`', settingsOf({ defaults: 1 }), usual),
    ].join('\n'),
    '### By method, compared with `--model cnn`',
    METHOD_NAMES.filter((method) => ![...pretrained, 'supervised'].includes(method))
      .map((method) => differences(`\`${method}\``, settingsOf({ method, model: 'cnn' }), cnn))
      .join('\n'),
    '### Other pre-training, compared with `simclr`',
    [
      ...pretrained.map((method) => differences(`\`${method}\``, settingsOf({ method }), simclr)),
      differences('`--freeze`', settingsOf({ method: 'simclr', freeze: true }), simclr),
      differences('`--pool`', settingsOf({ method: 'simclr', pool: 'positions' }), simclr),
    ].join('\n'),
  ];
}

test('docs/options.md says what the options declare and the plans resolve', async () => {
  const sections = TOPICS.map((topic) =>
    [
      `## ${topic}\n`,
      '| flag | option | meaning | default |\n| - | - | - | - |',
      ...flagsOf(RUN_OPTIONS, usualSettings())
        .filter((flag) => flag.topic === topic)
        .map(rowOf),
    ].join('\n'),
  );
  const style = { ...(await resolveConfig(PAGE)), parser: 'markdown' };
  const page = [OPENING, ...sections, ...otherRuns()].join('\n\n');
  await expect(await format(page, style)).toMatchFileSnapshot(PAGE);
});
