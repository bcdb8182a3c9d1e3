/** Asks what a folder's paths mean, where they can be read in several ways. */
import { InputError } from '../errors.js';
import type { Purpose, Question, ReadOptions } from '../io/options.js';
import { tell } from './output.js';

export function choicesText({ doubt, choices }: Question): string {
  const lines = [...choices, { pattern: 'none', examples: '\n    the paths give no names' }].map(
    ({ pattern, examples }, at) => `${at + 1}) --pattern "${pattern}"${examples}`,
  );
  return [`What the paths mean is not clear: ${doubt}.`, ...lines].join('\n');
}

function refuse(question: Question): never {
  throw new InputError(
    `${choicesText(question)}\nGive one of these flags, or run imukit inspect with --draft FILE and edit that layout.`,
  );
}

async function prompt(question: Question): Promise<string> {
  const { createInterface } = await import('node:readline');
  const patterns = [...question.choices.map(({ pattern }) => pattern), 'none'];
  tell(choicesText(question));
  const lines = createInterface({
    input: process.stdin,
    output: process.stderr,
    prompt: 'Type a number, or a pattern of your own: ',
  });
  try {
    lines.prompt();
    for await (const line of lines) {
      const typed = line.trim().replace(/^(--pattern +)?["']?|["']$/g, '');
      const pattern = /\{(label|subject)\+?\}|^none$/.test(typed)
        ? typed
        : patterns[Number(typed) - 1];
      if (pattern) {
        tell(`Next time, --pattern "${pattern}" says the same.`);
        return pattern;
      }
      lines.prompt();
    }
  } finally {
    lines.close();
  }
  throw new InputError('No pattern was chosen. Give one with --pattern.');
}

/** The same options, with a question in a terminal. Elsewhere `otherwise` answers, or there is an error. */
export function asking(
  read: ReadOptions = {},
  otherwise: (question: Question) => string = refuse,
): ReadOptions & Purpose {
  let answer: Promise<string> | undefined;
  const canAsk = process.stdin.isTTY && process.stderr.isTTY;
  return {
    ...read,
    ask: (question) =>
      (answer ??= canAsk ? prompt(question) : Promise.resolve(question).then(otherwise)),
  };
}
