// After changing an option: npx vitest run test/options --update
import { fileURLToPath } from 'node:url';
import { format, resolveConfig } from 'prettier';
import { expect, test } from 'vitest';
import { flagsOf, TOPICS } from '../../dist/options/declare.js';
import { RUN_OPTIONS } from '../../dist/train/run-config.js';

const PAGE = fileURLToPath(new URL('../../docs/options.md', import.meta.url));

const OPENING = `# Training options

<!-- Made from the options' declarations by: npx vitest run test/options --update -->

The flags of \`train\`, with their names in a config file or a program. \`pretrain\` takes those with no †,
and there the method sets the length, the batch size, the learning rate and the views.
\`--rate\` is \`rateHz\`, the rate that the model works at. The flags for [reading data](data.md) go in \`read\`.
\`pretraining\` takes any option under Optimising but \`seed\`, for that stage.`;

function rowOf({ name, value, classifierOnly, option, part, help, usual = '' }) {
  const flag = `\`--${name}${value ? ` <${value}>` : ''}\`${classifierOnly ? ' †' : ''}`;
  return `| ${flag} | \`${option}${part ? `.${part}` : ''}\` | ${help} | ${usual} |`;
}

test('docs/options.md says what the options declare', async () => {
  const sections = TOPICS.map((topic) =>
    [
      `## ${topic}\n`,
      '| flag | option | meaning | default |\n| - | - | - | - |',
      ...flagsOf(RUN_OPTIONS)
        .filter((flag) => flag.topic === topic)
        .map(rowOf),
    ].join('\n'),
  );
  const style = { ...(await resolveConfig(PAGE)), parser: 'markdown' };
  await expect(await format([OPENING, ...sections].join('\n\n'), style)).toMatchFileSnapshot(PAGE);
});
