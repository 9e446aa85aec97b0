// Reading and writing as much of a WebAssembly module as dispatch.js needs.

import { BinaryReader, bytesToString } from "wasmparser";

/** @import { IFunctionInformation, IFunctionNameEntry, IImportEntry, IOperatorInformation } from "wasmparser" */

/**
 * @typedef {Omit<IOperatorInformation, "code"> & { code: number, bytes: Uint8Array }} Operator
 * @typedef {{ locals: number[], operators: Operator[] }} Body The locals are given by their types.
 */

export const SECTION = { custom: 0, type: 1, import: 2, function: 3, element: 9, code: 10 };
/** The states of the reader, which its package declares only as types. */
const STATE = { section: 3, import: 12, names: 19, element: 26, body: 28, operator: 30, endOfBody: 31, offset: 45 };
const FUNCTION = 0;
const FUNCTION_NAMES = 1;
const HEADER_BYTES = 8;

/**
 * A natural number as LEB128. The last byte has no sign bit, so it serves where a signed one is expected too.
 * @param {number} number
 * @returns {number[]}
 */
export function leb(number) {
  return number < 0x40 ? [number] : [0x80 | (number & 0x7f), ...leb(number >> 7)];
}

/**
 * The number at the start of the bytes, and the bytes after it.
 * @param {Uint8Array} bytes
 * @returns {[number, Uint8Array]}
 */
function takeLeb(bytes) {
  const width = bytes.findIndex((byte) => byte < 0x80) + 1;
  return [bytes.subarray(0, width).reduceRight((high, byte) => high * 0x80 + (byte & 0x7f), 0), bytes.subarray(width)];
}

/**
 * @param {Uint8Array} bytes
 * @returns {[Uint8Array, Uint8Array]} The bytes that a length at the start counts, and the rest.
 */
function takeSized(bytes) {
  const [length, rest] = takeLeb(bytes);
  return [rest.subarray(0, length), rest.subarray(length)];
}

/** @param {Uint8Array} bytes */
const sized = (bytes) => Buffer.concat([Uint8Array.from(leb(bytes.length)), bytes]);

export class Module {
  /** By the index of the function. @type {Map<number, string>} */
  names = new Map();
  /** The place of each function that is in the table. @type {Map<number, number>} */
  slots = new Map();
  #imported = 0;
  #bytes;
  /** Custom sections are left out. @type {Map<number, Uint8Array>} */
  #sections = new Map();
  /** @type {Uint8Array[]} */
  #code = [];

  /** @param {Uint8Array<ArrayBuffer>} bytes */
  constructor(bytes) {
    this.#bytes = bytes;
    for (let /** @type {Uint8Array} */ rest = bytes.subarray(HEADER_BYTES); rest.length > 0;) {
      const [id = 0, [content, after]] = [rest[0], takeSized(rest.subarray(1))];
      if (id !== SECTION.custom) this.#sections.set(id, content);
      rest = after;
    }
    for (let [, rest] = takeLeb(this.#section(SECTION.code)); rest.length > 0;) {
      [this.#code[this.#code.length], rest] = takeSized(rest);
    }
    let slot = 0;
    for (const [{ result }, state] of this.#read([SECTION.import, SECTION.element, SECTION.custom])) {
      const { literal, funcIndex } = /** @type {IOperatorInformation} */ (result ?? {});
      if (state === STATE.import && /** @type {IImportEntry} */ (result).kind === FUNCTION) this.#imported++;
      if (state === STATE.offset && literal !== undefined) slot = Number(literal);
      if (state === STATE.element && funcIndex !== undefined) this.slots.set(funcIndex, slot++);
      if (state === STATE.names) {
        const { type, names } = /** @type {IFunctionNameEntry} */ (result);
        if (type === FUNCTION_NAMES) names.forEach(({ index, name }) => this.names.set(index, bytesToString(name)));
      }
    }
  }

  /** @param {number} id */
  #section(id) {
    return this.#sections.get(id) ?? new Uint8Array(1);
  }

  /**
   * Goes through some sections. It gives the reader, its state, and the bytes that it has just read.
   * @param {number[]} ids
   * @returns {Generator<[BinaryReader, number, Uint8Array]>}
   */
  *#read(ids) {
    const reader = new BinaryReader();
    reader.setData(this.#bytes.buffer, 0, this.#bytes.length);
    for (let start = 0; reader.read(); start = reader.position) {
      if (reader.error) throw reader.error;
      const [state, bytes] = [Number(reader.state), this.#bytes.subarray(start, reader.position)];
      if (state === STATE.section && !ids.includes(bytes[0] ?? 0)) reader.skipSection();
      else yield [reader, state, bytes];
    }
  }

  /**
   * The bodies of some functions, as they were linked.
   * @param {(index: number) => boolean} isWanted
   */
  bodies(isWanted) {
    /** @type {Map<number, Body>} */
    const bodies = new Map();
    let index = this.#imported - 1;
    for (const [reader, state, bytes] of this.#read([SECTION.code])) {
      if (state === STATE.body && !isWanted(++index)) {
        reader.skipFunctionBody();
      } else if (state === STATE.body) {
        const { locals } = /** @type {IFunctionInformation} */ (reader.result);
        bodies.set(index, {
          locals: locals.flatMap(({ count, type }) => Array(count).fill(type.code & 0x7f)),
          operators: [],
        });
      } else if (state === STATE.operator) {
        bodies.get(index)?.operators.push({ .../** @type {IOperatorInformation} */ (reader.result), bytes });
      }
    }
    return bodies;
  }

  /**
   * Adds an entry to a section, and gives its position there.
   * @param {number} id
   * @param {number[]} entry
   */
  append(id, entry) {
    const [count, entries] = takeLeb(this.#section(id));
    this.#sections.set(id, Buffer.concat([Uint8Array.from(leb(count + 1)), entries, Uint8Array.from(entry)]));
    return count;
  }

  /**
   * Gives the index of a new function, which must then get a body.
   * @param {number} type
   */
  addFunction(type) {
    return this.#imported + this.append(SECTION.function, leb(type));
  }

  /**
   * @param {number} index
   * @param {number[]} locals
   * @param {number[]} code
   */
  setBody(index, locals, code) {
    this.#code[index - this.#imported] = Uint8Array.from(
      [leb(locals.length), locals.flatMap((type) => [1, type]), code].flat(),
    );
  }

  toBytes() {
    this.#sections.set(
      SECTION.code,
      Buffer.concat([Uint8Array.from(leb(this.#code.length)), ...this.#code.map(sized)]),
    );
    const sections = [...this.#sections].flatMap(([id, content]) => [Uint8Array.of(id), sized(content)]);
    return Buffer.concat([this.#bytes.subarray(0, HEADER_BYTES), ...sections]);
  }
}
