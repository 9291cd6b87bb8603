// The option `allowWrite`: which requests it is asked about, and what it is shown of them.
import { printable } from "../../errors/error-body.js";
import { type Write, WriteRefusedError } from "../../errors/index.js";
import { isRecord } from "../../support/values.js";
import { orAbort } from "../../support/wait.js";
import type { ApiRequest } from "../contracts/api-request.js";
import type { Hosts } from "../contracts/hosts.js";
import type { Settings } from "../contracts/settings.js";
import { redact, withoutQuery } from "../observers/redact.js";
import { callEvent, describeRequest } from "../observers/reporter.js";
import { onlyReads, operationsIn, tokensOf } from "./graphql-document.js";

const TOKEN_ON_API = /^\/applications\/[^/]+\/token\/scoped$/;
const TOKEN_ON_WEB = /^\/login\/(oauth\/access_token|device\/code)$/;

/** Resolves if the request is not a write, or is a write that the client may send. */
export async function checkAllowed(request: ApiRequest, { allowWrite, hosts }: Settings): Promise<void> {
  const body = bodyOf(request);
  if (changesNothing(request, body, hosts)) return;
  request.signal?.throwIfAborted();
  const write: Write = { ...callEvent(request), body };
  // Only `true` allows it, since the "no" that someone typed at a prompt is truthy.
  if (typeof allowWrite === "function" && (await orAbort(allowWrite(write), request.signal)) === true) return;
  throw new WriteRefusedError(`${describeRequest(request)} was not sent, because "allowWrite" does not allow it.`, {
    ...write,
    body: printable(body, (text) => redact(text, request.secrets)),
  });
}

function bodyOf({ body }: ApiRequest): unknown {
  if (typeof body !== "string") return undefined;
  try {
    return JSON.parse(body);
  } catch {
    return body;
  }
}

/** Goes by the URL, since `request`, `fetch` and the plugin do not know which operation they call. */
function changesNothing({ method, url }: ApiRequest, body: unknown, hosts: Hosts): boolean {
  if (method !== "POST") return false;
  if (url === hosts.graphql) {
    if (!isRecord(body) || typeof body.query !== "string") return false;
    return onlyReads(operationsIn(tokensOf(body.query), body.operationName as string | undefined));
  }
  const isAt = (root: string, path: RegExp): boolean =>
    url.startsWith(root) && path.test(withoutQuery(url).slice(root.length));
  return isAt(hosts.api, TOKEN_ON_API) || isAt(hosts.web, TOKEN_ON_WEB);
}
