/** k-means within each class. */
import { Moments } from '../data/scaling.js';
import type { Random } from '../signal/random.js';

const ROUNDS = 4;

export interface Clusters {
  centres: Float32Array[];
  /** The class of each centre. */
  labels: number[];
  /** For each row, an index into `centres`. */
  clusterOf: number[];
}

function nearestOf(centres: readonly Float32Array[], row: Float32Array): number {
  let nearest = 0;
  let least = Infinity;
  for (let index = 0; index < centres.length; index++) {
    const centre = centres[index];
    let distance = 0;
    for (let i = 0; i < row.length && distance < least; i++)
      distance += (row[i] - centre[i]) * (row[i] - centre[i]);
    if (distance >= least) continue;
    nearest = index;
    least = distance;
  }
  return nearest;
}

export function meanOf(rows: readonly Float32Array[]): Float32Array {
  const sum = new Float64Array(rows[0].length);
  for (const row of rows) for (let i = 0; i < sum.length; i++) sum[i] += row[i];
  return Float32Array.from(sum, (total) => total / rows.length);
}

export function standardised(rows: readonly Float32Array[]): Float32Array[] {
  const moments = new Moments(rows[0].length);
  for (const row of rows) moments.add(row);
  const { mean, std } = moments.result();
  return rows.map((row) => {
    const scores = new Float32Array(row.length);
    for (let i = 0; i < row.length; i++) scores[i] = (row[i] - mean[i]) / (std[i] + 1e-3);
    return scores;
  });
}

/** The indices of the rows of each of up to `count` clusters. None is empty. */
function kMeans(
  rows: readonly Float32Array[],
  members: readonly number[],
  count: number,
  random: Random,
): number[][] {
  let groups = random
    .shuffle([...members])
    .slice(0, count)
    .map((index) => [index]);
  for (let round = 0; round < ROUNDS; round++) {
    const centres = groups.map((group) => meanOf(group.map((index) => rows[index])));
    groups = centres.map(() => []);
    for (const index of members) {
      groups[nearestOf(centres, rows[index])].push(index);
    }
    groups = groups.filter((group) => group.length > 0);
  }
  return groups;
}

/**
 * About `count` clusters, shared among the classes by the square roots of their sizes. Each class has
 * at least one, and no more than leave `fewest` rows to a cluster.
 */
export function clusterByClass(
  rows: readonly Float32Array[],
  labels: readonly number[],
  { count, fewest, random }: { count: number; fewest: number; random: Random },
): Clusters {
  const classes = [...new Set(labels)]
    .sort((a, b) => a - b)
    .map((label) => [...labels.keys()].filter((index) => labels[index] === label));
  const total = classes.reduce((sum, { length }) => sum + Math.sqrt(length), 0);
  const groups = classes.flatMap((members) => {
    const share = Math.min((count * Math.sqrt(members.length)) / total, members.length / fewest);
    return kMeans(rows, members, Math.max(1, Math.round(share)), random);
  });
  const clusterOf = new Array<number>(rows.length);
  groups.forEach((group, cluster) => group.forEach((index) => (clusterOf[index] = cluster)));
  return {
    centres: groups.map((group) => meanOf(group.map((index) => rows[index]))),
    labels: groups.map(([first]) => labels[first]),
    clusterOf,
  };
}
