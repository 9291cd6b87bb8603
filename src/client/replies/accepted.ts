import { readErrorBody } from "../../errors/error-body.js";
import { DeploymentNotCreatedError, NotReadyError } from "../../errors/index.js";
import { oneLine, sentence } from "../../support/text.js";
import { sleep } from "../../support/wait.js";
import type { ApiRequest } from "../contracts/api-request.js";
import type { Success } from "../contracts/reply.js";
import { describeRequest } from "../observers/reporter.js";
import { backoff } from "../policies/retry.js";

/** With the default retry delays, about 45 seconds. */
const MOST_POLLS = 8;

/** Deals with a 202 that is not a success: it asks again while GitHub computes, or throws. */
export async function settleAccepted(
  request: ApiRequest,
  first: Success,
  send: () => Promise<Success>,
): Promise<Success> {
  if (request.operation.accepted === "no-deployment") {
    const reason = sentence(
      oneLine(readErrorBody(first.text).reason) || "GitHub merged the default branch into the ref",
    );
    throw new DeploymentNotCreatedError(
      `${describeRequest(request)} created no deployment: ${reason} Call again to deploy the merged ref, or pass auto_merge: false.`,
    );
  }
  let waited = 0;
  for (let poll = 1; request.retry && poll <= MOST_POLLS; poll++) {
    const delay = backoff(request.retry, poll);
    if (waited + delay > request.retry.maxElapsed) break;
    await sleep(delay, request.signal);
    waited += delay;
    const reply = await send();
    if (reply.status !== 202) return reply;
  }
  throw new NotReadyError(
    `GitHub was still working on ${describeRequest(request)} after ${waited} ms. Ask again later.`,
  );
}
