// Joins the interpreter's handlers into one loop.
//
// # Note [One loop]
// Each handler ends by calling the next through the table of functions. LLVM makes a tail call of that only in a function
// with one exit, and even a tail call costs an engine more than most handlers do: it checks the table's bounds, the
// signature and the stack. All handlers have the same four parameters, so they can be arms of one function instead:
//
//     loop(vm, pc, frame, bump, slot)
//         br_table slot            to the arm of the handler at that slot of the table
//         an arm                   `call_indirect; return` sets the five parameters, and goes round
//                                  `call h; return` sets four, and goes on to the arm of h, which comes later
//         any other slot           `return_call_indirect`
//
// A handler in the table then only enters the loop. An engine puts optimized code in place when a function is entered, and
// never while it runs. So the handlers that poll stay outside: they leave the loop now and then, by a tail call.

import { leb, SECTION } from "./module.js";

/** @import { Body, Module } from "./module.js" */

const HANDLER = /8tadka_vm11interpreter8handlers/;
const POLLING = /poll|collect/;

const OP = {
  unreachable: 0x00,
  block: 0x02,
  loop: 0x03,
  if: 0x04,
  end: 0x0b,
  br: 0x0c,
  brTable: 0x0e,
  return: 0x0f,
  call: 0x10,
  callIndirect: 0x11,
  returnCall: 0x12,
  returnCallIndirect: 0x13,
  localGet: 0x20,
  localSet: 0x21,
  localTee: 0x22,
  i32Const: 0x41,
};
const [I32, NO_RESULT, FUNCTION_TYPE] = [0x7f, 0x40, 0x60];
const PARAMETERS = [0, 1, 2, 3];
const SLOT = PARAMETERS.length;
const GET_PARAMETERS = PARAMETERS.flatMap((index) => [OP.localGet, index]);
const SET_PARAMETERS = PARAMETERS.toReversed().flatMap((index) => [OP.localSet, index]);

/**
 * Makes each call of another handler a tail call. It means the same, since nothing but a return may follow.
 * @param {Body} body
 * @param {Map<number, Body>} handlers
 * @param {string | undefined} name
 */
function makeTailCalls({ operators }, handlers, name) {
  operators.forEach((operator, index) => {
    const isDirect = operator.code === OP.call && handlers.has(operator.funcIndex ?? -1);
    if (!isDirect && operator.code !== OP.callIndirect) return;
    const next = operators.slice(index + 1).find(({ code }) => code !== OP.end);
    if (next && next.code !== OP.return) {
      throw new Error(`${name} does not end in a jump; TADKA_TAIL_CALLS=0 builds a slower module that needs none`);
    }
    operator.code = isDirect ? OP.returnCall : OP.returnCallIndirect;
    operator.bytes = Uint8Array.of(operator.code, ...operator.bytes.subarray(1));
  });
}

/**
 * The handlers, each before those that it calls by name.
 * @param {Map<number, Body>} handlers
 */
function callersFirst(handlers) {
  /** @type {Map<number, Body>} */
  const finished = new Map();
  const visit = (index = -1) => {
    const body = handlers.get(index);
    if (!body || finished.has(index)) return;
    body.operators.forEach(({ funcIndex }) => visit(funcIndex));
    finished.set(index, body);
  };
  [...handlers.keys()].forEach((index) => visit(index));
  return [...finished].reverse();
}

/**
 * The code of one arm. Its own locals become the first of their types among those that all arms share. They no
 * longer start as zero, which LLVM never relies on.
 * @param {Body} body
 * @param {number[]} later The handlers whose arms follow.
 * @param {number[]} shared The types of the loop's locals. It adds those that are missing.
 */
function arm({ locals, operators }, later, shared) {
  const renumbered = [...PARAMETERS];
  for (const type of locals) {
    const free = shared.findIndex((other, index) => other === type && !renumbered.includes(SLOT + 1 + index));
    renumbered.push(SLOT + 1 + (free < 0 ? shared.push(type) - 1 : free));
  }
  let depth = 0;
  return operators.flatMap(({ code, bytes, localIndex, funcIndex = -1, brDepth, brTable = [] }) => {
    if ([brDepth ?? -1, ...brTable].includes(depth)) throw new Error("a handler returns by a branch");
    if (localIndex !== undefined) return [code, ...leb(renumbered[localIndex] ?? NaN)];
    if (code === OP.returnCallIndirect)
      return [OP.localSet, SLOT, ...SET_PARAMETERS, OP.br, ...leb(depth + later.length + 1)];
    if (code === OP.returnCall && later.includes(funcIndex))
      return [...SET_PARAMETERS, OP.br, ...leb(depth + later.indexOf(funcIndex))];
    if (code === OP.block || code === OP.loop || code === OP.if) depth++;
    return code === OP.end && depth-- === 0 ? [OP.return] : [...bytes];
  });
}

/** @param {Module} module */
export function joinHandlers(module) {
  const handlers = module.bodies((index) => HANDLER.test(module.names.get(index) ?? ""));
  if (handlers.size === 0) throw new Error("the module has no handlers, or no names for them");
  const isDispatch = (/** @type {{ code: number }} */ { code }) =>
    code === OP.callIndirect || code === OP.returnCallIndirect;
  const dispatch = [...handlers.values()].flatMap((body) => body.operators).find(isDispatch);
  // In a build whose handlers return to a loop of Rust's own, there is nothing to join.
  if (!dispatch) return;
  for (const [index, body] of handlers) {
    makeTailCalls(body, handlers, module.names.get(index));
    module.setBody(
      index,
      body.locals,
      body.operators.flatMap(({ bytes }) => [...bytes]),
    );
  }

  const members = callersFirst(handlers).filter(([index]) => !POLLING.test(module.names.get(index) ?? ""));
  const loop = module.addFunction(
    module.append(SECTION.type, [FUNCTION_TYPE, SLOT + 1, ...Array(SLOT + 1).fill(I32), 1, I32]),
  );
  const order = members.map(([index]) => index);
  /** The position of the arm for each slot. @type {number[]} */
  const targets = [];
  order.forEach((index, position) => {
    const slot = module.slots.get(index);
    if (slot === undefined) return;
    targets[slot] = position;
    module.setBody(index, [], [...GET_PARAMETERS, OP.i32Const, ...leb(slot), OP.returnCall, ...leb(loop), OP.end]);
  });
  /** @type {number[]} */
  const locals = [];
  const code = [
    [OP.loop, NO_RESULT, OP.block, NO_RESULT],
    order.map(() => [OP.block, NO_RESULT]),
    [OP.localGet, SLOT, OP.brTable, leb(targets.length)],
    [...targets, undefined].map((position = order.length) => leb(position)),
    members.map(([, body], position) => [OP.end, ...arm(body, order.slice(position + 1), locals)]),
    [OP.end, GET_PARAMETERS, OP.localGet, SLOT, [...dispatch.bytes]],
    [OP.end, OP.unreachable, OP.end],
  ];
  module.setBody(loop, locals, code.flat(2));
}
