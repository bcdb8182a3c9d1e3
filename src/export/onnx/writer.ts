/** Builds an ONNX model node by node and writes it. Field numbers are those of onnx.proto. */
import { PbfWriter } from 'pbf';
import { bytesOf } from '../../model/safetensors.js';

// Opset 17 goes with IR version 8. Both date from 2022, so older runtimes on devices take them.
const IR_VERSION = 8;
const OPSET = 17;

export const DATA_TYPE = { float: 1, int64: 7 };
const ATTRIBUTE_TYPE = { float: 1, int: 2, ints: 7 };

/** A bare number is an integer. */
export type Attributes = Record<string, number | readonly number[] | { float: number }>;

/** A dimension given as a name is left for the caller to choose. */
export interface Port {
  name: string;
  shape: readonly (number | string)[];
}

/** A message as `[field number, value]` pairs. Numbers are integers, and a list is a message. */
type Message = (readonly [number, number | string | Uint8Array | { float: number } | Message])[];

function writeFields(message: Message, pbf: PbfWriter): void {
  for (const [field, value] of message) {
    if (typeof value === 'number') pbf.writeVarintField(field, value);
    else if (typeof value === 'string') pbf.writeStringField(field, value);
    else if (value instanceof Uint8Array) pbf.writeBytesField(field, value);
    else if (Array.isArray(value)) pbf.writeMessage(field, writeFields, value);
    else pbf.writeFloatField(field, value.float);
  }
}

function repeated(field: number, values: readonly Message[number][1][]): Message {
  return values.map((value) => [field, value]);
}

function attribute([name, value]: [string, Attributes[string]]): Message {
  if (typeof value === 'number')
    return [
      [1, name],
      [3, value],
      [20, ATTRIBUTE_TYPE.int],
    ];
  if ('float' in value)
    return [
      [1, name],
      [2, value],
      [20, ATTRIBUTE_TYPE.float],
    ];
  return [[1, name], ...repeated(8, value), [20, ATTRIBUTE_TYPE.ints]];
}

function valueInfo({ name, shape }: Port): Message {
  const dimensions = shape.map((size): Message => [[typeof size === 'number' ? 1 : 2, size]]);
  const tensorType: Message = [
    [1, DATA_TYPE.float],
    [2, repeated(1, dimensions)],
  ];
  return [
    [1, name],
    [2, [[1, tensorType]]],
  ];
}

export class OnnxWriter {
  private readonly nodes: Message[] = [];
  private readonly initializers: Message[] = [];

  /** Adds a node with one output, and gives that output's name. */
  node(
    type: string,
    inputs: readonly string[],
    attributes: Attributes = {},
    output = `${type}_${this.nodes.length}`,
  ): string {
    this.nodes.push([
      ...repeated(1, inputs),
      [2, output],
      [3, output],
      [4, type],
      ...repeated(5, Object.entries(attributes).map(attribute)),
    ]);
    return output;
  }

  /** As `node`, for an operator that must have a second output. That one is not used. */
  nodeWithSecondOutput(type: string, inputs: readonly string[], attributes: Attributes): string {
    const output = this.node(type, inputs, attributes);
    this.nodes.at(-1)!.push([2, `${output}_unused`]);
    return output;
  }

  floats(values: ArrayLike<number>, shape: readonly number[] = [values.length]): string {
    return this.initializer(DATA_TYPE.float, shape, Float32Array.from(values));
  }

  integers(values: readonly number[]): string {
    return this.initializer(DATA_TYPE.int64, [values.length], BigInt64Array.from(values, BigInt));
  }

  finish(input: Port, output: Port, metadata: Record<string, string>): Uint8Array {
    const graph: Message = [
      ...repeated(1, this.nodes),
      [2, 'imukit'],
      ...repeated(5, this.initializers),
      [11, valueInfo(input)],
      [12, valueInfo(output)],
    ];
    const properties = Object.entries(metadata).map(([key, value]): Message => [
      [1, key],
      [2, value],
    ]);
    const pbf = new PbfWriter();
    writeFields(
      [[1, IR_VERSION], [2, 'imukit'], [7, graph], [8, [[2, OPSET]]], ...repeated(14, properties)],
      pbf,
    );
    return pbf.finish();
  }

  private initializer(type: number, shape: readonly number[], data: ArrayBufferView): string {
    const name = `constant_${this.initializers.length}`;
    this.initializers.push([...repeated(1, shape), [2, type], [8, name], [9, bytesOf(data)]]);
    return name;
  }
}
