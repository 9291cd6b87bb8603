import { expect } from "vitest";

/** Expects GitHub's refusal, with this status and these words in its message or its field errors. */
export async function refused(call: Promise<unknown>, status: number, words = ""): Promise<void> {
  const error: any = await call.then(
    () => ({ message: "The call succeeded" }),
    (thrown) => thrown,
  );
  expect(error.status, error.message).toBe(status);
  expect(`${error.body.message} ${JSON.stringify(error.body.errors)}`).toContain(words);
}

export async function each<T, Field extends keyof T>(list: { all(): Promise<T[]> }, field: Field): Promise<T[Field][]> {
  return (await list.all()).map((item) => item[field]);
}
