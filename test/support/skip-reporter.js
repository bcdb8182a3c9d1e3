/** Ends a run with the reason for each skip, which Vitest's own summary only counts. */
export default class SkipReporter {
  onTestRunEnd(modules) {
    const counts = new Map();
    for (const module of modules) {
      for (const test of module.children.allTests('skipped')) {
        // A test that a filter left out has no note.
        const { note } = test.result();
        if (note) counts.set(note, (counts.get(note) ?? 0) + 1);
      }
    }
    for (const [reason, count] of counts) console.log(`Skipped ${count}: ${reason}`);
  }
}
