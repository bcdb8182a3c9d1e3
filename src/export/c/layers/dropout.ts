import type { CLayer } from '../program.js';

export const dropout: CLayer<'dropout'> = { lower: ({ layer, x }) => ({ ...x, of: layer.name }) };
