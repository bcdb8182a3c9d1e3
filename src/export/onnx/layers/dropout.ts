import type { OnnxLayer } from './kind.js';

export const dropout: OnnxLayer<'dropout'> = ({ x }) => x;
