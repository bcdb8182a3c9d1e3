/** Pages and pictures, to their files. */
import { join } from 'node:path';
import { writeFileAtomic } from '../io/atomic.js';
import { Html, page, REPORT } from '../report/html.js';
import { check } from '../signal/checks.js';

/** No failure here can cost a trained model or its scores. */
export async function writeReport(
  folder: string,
  draw: () => string,
  onWarning = (message: string): void => process.emitWarning(message),
): Promise<void> {
  const path = join(folder, REPORT);
  try {
    await writeFileAtomic(path, draw());
  } catch (error) {
    onWarning(`there is no report, but the results are kept. ${(error as Error).message}`);
  }
}

export function checkPicturePath(path: string): void {
  check(/\.(svg|html)$/i.test(path), '--plot', 'a name that ends in .svg or .html', path);
}

export function writePicture(path: string, title: string, svg: string): Promise<void> {
  return writeFileAtomic(path, /\.html$/i.test(path) ? page(title, new Html(svg)) : svg);
}
