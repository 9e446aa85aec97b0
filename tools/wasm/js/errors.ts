import type { Ending, Status } from "./types.js";

/** An artifact was refused, or a call could not go on. A wrong option is a `TypeError` instead. */
export class TadkaError extends Error {
  override readonly name = "TadkaError";

  constructor(
    readonly status: Status,
    message: string,
    /** The code that `tadka run` would exit with. */
    readonly exitCode: number,
  ) {
    super(message);
  }

  static of({ status, message, exitCode }: Ending): TadkaError {
    return new TadkaError(status, message ?? `the program ended with code ${exitCode}`, exitCode);
  }

  static limit(message: string): TadkaError {
    return new TadkaError("limit", message, 4);
  }
}
