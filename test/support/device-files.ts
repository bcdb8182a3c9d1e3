/** Writers of the wearables' own files, from raw counts. `start` is a wall clock in seconds since 1970. */
import { zipSync } from 'fflate';

export const START = Date.UTC(2024, 1, 29, 23, 59, 57) / 1000;

function packedDate(seconds: number) {
  const date = new Date(1000 * seconds);
  const [year, month] = [date.getUTCFullYear() - 2000, date.getUTCMonth() + 1];
  const day = (year * 16 + month) * 32 + date.getUTCDate();
  return ((day * 32 + date.getUTCHours()) * 64 + date.getUTCMinutes()) * 64 + date.getUTCSeconds();
}

export const SECTOR_ROWS = { packed: 120, unpacked: 80, ax6: 40 };

/** Packed counts must fit ten bits after a shift of up to three. An AX6 row is gyroscope first. */
export function cwaSectors(
  rows: number[][],
  { layout = 'packed', hz = 100, trueHz = hz, start = START, fractions = true, first = 0 } = {},
) {
  const each = SECTOR_ROWS[layout];
  return Array.from({ length: Math.ceil(rows.length / each) }, (_, index) => {
    const own = rows.slice(index * each, (index + 1) * each);
    const sector = Buffer.alloc(512);
    sector.write('AX\xfc\x01', 'latin1');
    sector.writeUInt32LE(first + index, 10);
    const begins = start + (index * each) / trueHz;
    const time = fractions ? begins + each / trueHz : Math.round(begins);
    const fraction = Math.floor((time % 1) * 32768);
    sector.writeUInt16LE(fractions ? 0x8000 + fraction : 77, 4);
    sector.writeUInt32LE(packedDate(Math.floor(time)), 14);
    // 2,048 counts in a g and a range of 500 deg/s, above a reading of light.
    sector.writeUInt16LE((layout === 'ax6' ? (3 << 13) + (4 << 10) : 0) + 600, 18);
    sector[24] = 0x40 + 15 - Math.log2(3200 / hz);
    sector[25] = { packed: 0x30, unpacked: 0x32, ax6: 0x62 }[layout];
    const row = Math.round((time - begins) * trueHz);
    sector.writeInt16LE(row - ((fraction * Math.floor(hz)) >> 15), 26);
    sector.writeUInt16LE(own.length, 28);
    if (layout !== 'packed') own.flat().forEach((one, i) => sector.writeInt16LE(one, 30 + 2 * i));
    else {
      own.forEach((values, i) => {
        const fits = (by) => values.every((one) => one >> by >= -512 && one >> by < 512);
        const shift = [0, 1, 2, 3].find(fits);
        const [x, y, z] = values.map((one) => (one >> shift) & 1023);
        sector.writeUInt32LE(((shift * 1024 + z) * 1024 + y) * 1024 + x, 30 + 4 * i);
      });
    }
    let sum = 0;
    for (let at = 0; at < 510; at += 2) sum += sector.readUInt16LE(at);
    sector.writeUInt16LE(-sum & 0xffff, 510);
    return sector;
  });
}

export function cwaFile(sectors: Buffer[], notes = '') {
  const header = Buffer.alloc(1024, 0xff);
  header.write('MD\xfc\x03', 'latin1');
  header.writeUInt16LE(4321, 5);
  header.write(notes, 64);
  return Buffer.concat([header, ...sectors]);
}

export const GAINS = [25000, 25600, 24800];
export const OFFSETS = [300, -1100, 0];

const hex = (value: number) => (value & 0xfff).toString(16).toUpperCase().padStart(3, '0');

export function geneactivPages(rows: number[][], { hz = 100, start = START } = {}) {
  return Array.from({ length: rows.length / 300 }, (_, page) => {
    const time = new Date(1000 * (start + (300 * page) / hz)).toISOString();
    const own = rows.slice(300 * page, 300 * (page + 1));
    const lines = [
      'Recorded Data',
      `Sequence Number:${page}`,
      `Page Time:${time.slice(0, -1).replace('T', ' ').replace('.', ':')}`,
      'Temperature:21.5',
      `Measurement Frequency:${hz.toFixed(1)}`,
      own.map((values) => `${values.map(hex).join('')}01C`).join(''),
    ];
    return Buffer.from(`${lines.join('\r\n')}\r\n`);
  });
}

export function geneactivFile(pages: Buffer[], fields = {}) {
  const all = {
    'Device Type': 'GENEActiv',
    'Accelerometer Range': '-8 to 8',
    'Subject Notes': '\0'.repeat(200),
    ...Object.fromEntries(GAINS.map((gain, axis) => [`${'xyz'[axis]} gain`, gain])),
    ...Object.fromEntries(OFFSETS.map((offset, axis) => [`${'xyz'[axis]} offset`, offset])),
    ...fields,
  };
  const lines = Object.entries(all).map(([key, value]) => `${key}:${value}\r\n`);
  return Buffer.concat([Buffer.from(`Device Identity\r\n${lines.join('')}\r\n`), ...pages]);
}

/** Twelve bits for each value, in the order y, x, z. */
export function twelveBits(rows: number[][]) {
  const digits = rows.map(([x, y, z]) => hex(y) + hex(x) + hex(z)).join('');
  return Buffer.from(digits.length % 2 ? `${digits}0` : digits, 'hex');
}

export function logRecord(type: number, time: number, payload: ArrayLike<number>) {
  const record = Buffer.alloc(payload.length + 9);
  record.set([0x1e, type]);
  record.writeUInt32LE(time, 2);
  record.writeUInt16LE(payload.length, 6);
  record.set(payload, 8);
  record[record.length - 1] = ~record.reduce((sum, byte) => sum ^ byte);
  return record;
}

/** One ACTIVITY (0) or ACTIVITY2 (26) record for each second. */
export function logRecords(rows: number[][], { type = 26, hz = 30, start = START } = {}) {
  return Array.from({ length: rows.length / hz }, (_, second) => {
    const own = rows.slice(second * hz, (second + 1) * hz);
    const payload = type ? new Uint8Array(Int16Array.from(own.flat()).buffer) : twelveBits(own);
    return logRecord(type, start + second, payload);
  });
}

export function gt3xInfo(fields = {}) {
  const all = {
    'Serial Number': 'MOS2A00000001',
    'Sample Rate': 30,
    'Start Date': BigInt(START) * 10_000_000n + 621_355_968_000_000_000n,
    ...fields,
  };
  const lines = Object.entries(all).map(([key, value]) => `${key}: ${value}\r\n`);
  return Buffer.from(lines.join(''));
}

export function gt3xFile(members, fields = {}, level: 0 | 1 = 0) {
  return Buffer.from(zipSync({ ...members, 'info.txt': gt3xInfo(fields) }, { level }));
}
