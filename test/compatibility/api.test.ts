// Whatever is public is kept for good. A line that leaves or changes in a snapshot breaks someone's
// program. To record an addition: npx vitest run test/compatibility/api --update
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { COMMANDS } from '../../dist/cli/commands/index.js';
import { BACKBONE_NAMES } from '../../dist/model/backbones/index.js';
import { DEFAULTS } from '../../dist/plan/defaults.js';
import { METHOD_SPECS } from '../../dist/plan/methods.js';
import { PRESETS } from '../../dist/augment/presets.js';

const inPackage = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
const ENTRIES = Object.entries(JSON.parse(readFileSync(inPackage('package.json'), 'utf8')).exports)
  .filter(([, { types }]) => types)
  .map(([name, { types }]) => [`imukit${name.slice(1)}`, inPackage(types)]);

const TYPED_PROGRAM = inPackage('test/compatibility/typed-program.ts');

const program = ts.createProgram([...ENTRIES.map(([, path]) => path), TYPED_PROGRAM], {
  module: ts.ModuleKind.NodeNext,
  strict: true,
  stableTypeOrdering: true,
  types: [],
});
const checker = program.getTypeChecker();
const { NoTruncation, InTypeAlias, UseAliasDefinedOutsideCurrentScope } = ts.TypeFormatFlags;
const isOurs = (node) => !node.getSourceFile().fileName.includes('/node_modules/');
const byName = (a, b) => (a.name < b.name ? -1 : 1);

/** Types of ours that an export mentions. They are public too, so each must be exported. */
const mentioned = new Set();

function mention(type, seen = new Set()) {
  if (seen.has(type)) return;
  seen.add(type);
  const symbol = type.aliasSymbol ?? type.symbol;
  const { Interface, Class, TypeAlias } = ts.SymbolFlags;
  const named = symbol?.flags & (Interface | Class | TypeAlias);
  const ours = named && symbol.declarations.some(isOurs);
  if (ours) mentioned.add(symbol);
  const given =
    type.aliasTypeArguments ??
    (type.target && type.symbol && named ? checker.getTypeArguments(type) : []);
  for (const inner of [...given, ...(ours ? [] : partsOf(type, named))]) mention(inner, seen);
}

function partsOf(type, foreign = false) {
  // `origin` has the aliases that a union was written with.
  if (type.isUnionOrIntersection()) return (type.origin ?? type).types ?? type.types;
  if (foreign || !(type.flags & ts.TypeFlags.Object)) return [];
  if (checker.isTupleType(type)) return checker.getTypeArguments(type);
  const signatures = [...type.getCallSignatures(), ...type.getConstructSignatures()];
  const symbols = [...membersOf(type), ...signatures.flatMap(({ parameters }) => parameters)];
  return [
    ...symbols.map((one) => checker.getTypeOfSymbol(one)),
    ...signatures.map((one) => one.getReturnType()),
  ];
}

function membersOf(type) {
  const isPublic = ({ name, valueDeclaration: node }) =>
    name !== 'prototype' &&
    !(node && ts.getCombinedModifierFlags(node) & ts.ModifierFlags.NonPublicAccessibilityModifier);
  return checker.getPropertiesOfType(type).filter(isPublic).sort(byName);
}

function textOf(type, flags = 0) {
  return checker
    .typeToString(type, undefined, NoTruncation | UseAliasDefinedOutsideCurrentScope | flags)
    .replaceAll('<ArrayBufferLike>', '')
    .replace(/(\?: [^?;]*?) \| undefined/g, '$1');
}

/** One line for a value, and one for each member of a type, so that an addition changes no line. */
function linesOf(symbol) {
  const { name, flags } = symbol;
  const lines = [];
  if (flags & ts.SymbolFlags.Value) {
    const type = checker.getTypeOfSymbol(symbol);
    mention(type);
    const made = type
      .getConstructSignatures()
      .map((one) => `new ${name}${checker.signatureToString(one)}`);
    lines.push(...(made.length > 0 ? made : [`${name}: ${textOf(type)}`]));
  }
  if (flags & ts.SymbolFlags.Type) {
    const type = checker.getDeclaredTypeOfSymbol(symbol);
    for (const part of partsOf(type)) mention(part);
    const members =
      type.flags & ts.TypeFlags.Object && !checker.isArrayLikeType(type) ? membersOf(type) : [];
    if (members.length === 0) lines.push(`type ${name} = ${textOf(type, InTypeAlias)}`);
    else
      lines.push(...type.getCallSignatures().map((one) => name + checker.signatureToString(one)));
    for (const member of members) {
      const mark = member.flags & ts.SymbolFlags.Optional ? '?' : '';
      const text = textOf(checker.getTypeOfSymbol(member));
      // The compiler's name for a member such as [Symbol.iterator] ends in a number that varies.
      const key = member.name.replace(/^__@(\w+)@\d+$/, '[Symbol.$1]');
      lines.push(`${name}.${key}${mark}: ${mark ? text.replace(/ \| undefined$/, '') : text}`);
    }
  }
  return lines;
}

/** A line with the members of each object type sorted. Their order means nothing, and compilers differ in it. */
function sorted(line) {
  const open = [''];
  for (const piece of line.split(/([{}])/)) {
    if (piece === '{') open.push('');
    else {
      // Commas rejoin the members, so that the type around them does not split them again.
      const text =
        piece === '}'
          ? `{${open
              .pop()
              .split(';')
              .map((one) => one.trim())
              .sort()}}`
          : piece;
      open[open.length - 1] += text;
    }
  }
  return open[0];
}

/** Gives each line that differs from a recorded one only in that order the recorded spelling. */
function spelledAsIn(recorded, text) {
  const spellings = new Map(recorded.split('\n').map((line) => [sorted(line), line]));
  return text.replace(/.+/g, (line) => spellings.get(sorted(line)) ?? line);
}

test('the order of members is no change, and any other difference is one', () => {
  const recorded = 'f: (x: { a: 1; b: { c: 2; d: 3; }; }) => void';
  expect(spelledAsIn(recorded, 'f: (x: { b: { d: 3; c: 2; }; a: 1; }) => void')).toBe(recorded);
  const moved = 'f: (x: { c: 2; b: { a: 1; d: 3; }; }) => void';
  expect(spelledAsIn(recorded, moved)).toBe(moved);
});

const section = (title, lines) => [`# ${title}`, ...lines, ''].join('\n');

test('the exports and their types are as recorded, and name no type that is not exported', async () => {
  const exported = new Set();
  const sections = ENTRIES.map(([entry, path]) => {
    const symbols = checker
      .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(path)))
      .map((alias) => checker.getAliasedSymbol(alias));
    for (const symbol of symbols) exported.add(symbol);
    return section(entry, symbols.sort(byName).flatMap(linesOf));
  });
  expect([...mentioned].filter((symbol) => !exported.has(symbol)).map(({ name }) => name)).toEqual(
    [],
  );
  const recorded = readFileSync(new URL('exports.txt', import.meta.url), 'utf8');
  await expect(spelledAsIn(recorded, sections.join('\n'))).toMatchFileSnapshot('exports.txt');
});

test('the commands, their flags and the names that those take are as recorded', async () => {
  const described = (name, { argChoices, defaultValue, mandatory }) =>
    [
      name,
      argChoices?.join('|'),
      defaultValue !== undefined && `= ${defaultValue}`,
      mandatory && 'required',
    ]
      .filter(Boolean)
      .join(' ');
  const commands = COMMANDS.map((command) =>
    section(`imukit ${command.name()} ${command.usage()}`, [
      ...command.registeredArguments
        .filter((one) => one.argChoices)
        .map((one) => described(one.name(), one)),
      ...command.options.map((option) => described(option.flags, option)).sort(),
    ]),
  );
  const methodOptions = Object.entries(METHOD_SPECS).flatMap(([name, { options }]) =>
    Object.entries(options).flatMap(([option, { fallback }]) => {
      const released = DEFAULTS[0].methods[name]?.methodOptions?.[option];
      const line = (title, defaultValue) => described(`${name} ${title}`, { defaultValue });
      return released === undefined
        ? line(option, fallback)
        : [line(option, released), line(`${option}, from version 2`, fallback)];
    }),
  );
  const names = [
    section('--method-option', methodOptions),
    section('--model', BACKBONE_NAMES),
    section(
      'presets in --augment',
      Object.entries(PRESETS).map((pair) => pair.join(' = ')),
    ),
  ];
  await expect([...commands, ...names].join('\n')).toMatchFileSnapshot('commands.txt');
});

test.each(ENTRIES)('%s exports the one InputError', async (entry) => {
  expect((await import(entry)).InputError).toBe((await import('imukit')).InputError);
});

test('a strict program compiles, against declarations that are sound and reach no library', () => {
  const files = program
    .getSourceFiles()
    .filter((file) => !program.isSourceFileDefaultLibrary(file));
  expect(files.filter((file) => !isOurs(file)).map(({ fileName }) => fileName)).toEqual([]);
  const faults = files.flatMap((file) => program.getSemanticDiagnostics(file));
  const texts = faults.map(
    ({ file, messageText }) => `${file.fileName}: ${messageText.messageText ?? messageText}`,
  );
  expect(texts).toEqual([]);
});
