/** Checks what the page sends, so that nothing malformed reaches the file or the samples. */
import { faultInName } from '../class-names.js';
import type { Change, Edit } from '../edits.js';
import { type Interval, SKIPPED, type Stretch } from '../intervals.js';
import type { Project } from '../project.js';
import { Refusal } from './http.js';

function fieldsOf<Shape>(value: unknown): Partial<Record<keyof Shape, unknown>> {
  return typeof value === 'object' && value !== null ? value : {};
}

function listOf<Item>(value: unknown, itemOf: (item: unknown) => Item): Item[] {
  if (!Array.isArray(value)) throw new Refusal(400, 'The change is malformed.');
  return value.map(itemOf);
}

function recordingIn(value: unknown, { catalogue }: Project): number {
  if (typeof value === 'number' && Object.hasOwn(catalogue.recordings, value)) return value;
  throw new Refusal(400, 'There is no such recording.');
}

function intervalIn(value: unknown, columns: number): Interval {
  const { start, end, label, cells } = fieldsOf<Interval>(value);
  const isTime = (time: unknown): time is number =>
    typeof time === 'number' && Math.abs(time) < 1e8;
  if (!isTime(start) || !isTime(end) || end <= start || typeof label !== 'string')
    throw new Refusal(400, 'An interval needs a start, a later end and a label.');
  if (cells === undefined) return { start, end, label };
  const texts = listOf(cells, String);
  if (texts.length !== columns) throw new Refusal(409, "The file's columns have changed.");
  return { start, end, label, cells: texts };
}

export function editIn(body: unknown, project: Project): Edit {
  const intervals = (value: unknown): Interval[] =>
    listOf(value, (one) => intervalIn(one, project.file.sheet.otherColumns.length));
  return listOf(body, (value) => {
    const { recording, removed, added } = fieldsOf<Change>(value);
    const change = {
      recording: recordingIn(recording, project),
      removed: intervals(removed),
      added: intervals(added),
    };
    for (const { label } of change.added) {
      const fault = label !== SKIPPED && faultInName(label);
      if (fault) throw new Refusal(400, fault);
    }
    return change;
  });
}

export function stretchIn({ searchParams }: URL, project: Project): Stretch {
  const [index, start, end] = ['recording', 'start', 'end'].map((name) =>
    Number(searchParams.get(name) ?? NaN),
  );
  const recording = recordingIn(index, project);
  if (!(start >= 0 && start < end && end < Infinity))
    throw new Refusal(400, 'A view needs a start and a later end.');
  return { recording, start, end };
}
