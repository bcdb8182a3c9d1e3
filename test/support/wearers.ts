/** The samples of one class in a simulated recording, where each class has one stretch. */
export function samplesOf({ classes, channels }, { samples, labels }, name: string): Float32Array {
  const label = classes.indexOf(name);
  return samples.slice(
    labels.indexOf(label) * channels.length,
    (labels.lastIndexOf(label) + 1) * channels.length,
  );
}

/** A simulated data set with only some of its classes, each stretch as a recording of its own. */
export function showing(dataset, names: readonly string[]) {
  const recordings = dataset.recordings.flatMap((recording) =>
    names.map((name, label) => {
      const samples = samplesOf(dataset, recording, name);
      const labels = new Int32Array(samples.length / dataset.channels.length).fill(label);
      return { ...recording, samples, labels };
    }),
  );
  return { ...dataset, classes: names, recordings };
}
