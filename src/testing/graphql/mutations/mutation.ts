// A mutation runs the REST operation that does the same, where there is one, so both APIs have one set of rules.

import type { OperationName } from "../../operations.js";
import type { Context } from "../../server/context.js";
import { call } from "../../server/perform.js";
import type { Reply } from "../../server/reply.js";
import type { RepoState } from "../../state/repository.js";
import type { Account } from "../../state/world.js";
import { checkHonoured, type Field, takes } from "../fields.js";
import { nodeWithId, subjectOf } from "../nodes.js";

/** `honoured` are the fields of the input that have an effect. `run` gives the payload, whose records are of `repo`. */
export function mutation<Input extends { clientMutationId?: string | null | undefined }>(
  honoured: readonly (keyof Input & string)[],
  run: (context: Context, input: Input) => { repo?: RepoState; [field: string]: unknown },
): Field<unknown> {
  return takes(["input"], (_, context, { input }: { input: Input }, name) => {
    checkHonoured(input, [...honoured, "clientMutationId"], name);
    return { ...run(context, input), actor: context.login, clientMutationId: input.clientMutationId };
  });
}

/** Runs an operation. A parameter that is `null` counts as not given. */
export function send(context: Context, name: OperationName, params: object): Reply {
  const given = Object.entries(params).filter(([, value]) => value !== undefined && value !== null);
  return call(context, name, Object.fromEntries(given));
}

/** Runs an operation, and gives the record that it made. */
export function make<Value>(context: Context, name: OperationName, params: object): Value {
  return nodeWithId(context, (send(context, name, params).json as { node_id: string }).node_id).value as Value;
}

export function loginsWithIds(context: Context, ids: readonly string[]): string[] {
  return ids.map((id) => subjectOf<Account>(context, id, "User", "Bot")[0].login);
}
