// Decides the answer to a request. No answer quotes the request or a handler's error.
import { signatureChecker } from "../auth/webhook.js";
import { ArgumentError } from "../errors/index.js";
import { startTimer } from "../support/wait.js";
import { type Answer, type Incoming, MOST_BYTES, payloadIn } from "./incoming.js";
import type { Delivery } from "./options.js";

/** GitHub counts a delivery as failed after ten seconds. */
const ANSWER_WITHIN = 9000;

const READ_BEFORE =
  "The body was read before the webhook handler got it, so its signature cannot be checked. " +
  'Mount the handler before any body parser, as in app.post("/webhook", webhooks.node) above app.use(express.json()). ' +
  "Give webhooks.fetch a Request whose body is unread.";

export const DELIVERY_ID = /^[!-~]{1,200}$/;

interface Receiver {
  /** Gives `false` for a delivery that was handled before. It calls `onStart` as the handlers start. */
  handle(delivery: Delivery, onStart: () => void): Promise<boolean>;
  report(error: unknown, delivery: Omit<Delivery, "payload">): Promise<void>;
}

export function createEndpoint(
  secret: string | readonly string[],
  receiver: Receiver,
): (incoming: Incoming) => Promise<Answer> {
  const isSigned = signatureChecker(secret);

  return async (incoming) => {
    const arrival = performance.now();
    if (incoming.method !== "POST") return { status: 405, text: "Deliveries are sent with POST." };
    const [id = "", name = ""] = [incoming.header("x-github-delivery"), incoming.header("x-github-event")];

    const isTooLarge = Number(incoming.header("content-length")) > MOST_BYTES;
    const body = isTooLarge ? "too large" : await incoming.read().catch(() => undefined);
    if (body === undefined) return { status: 400, text: "The body did not arrive whole." };
    if (body === "too large") return { status: 413, text: "The body is over 25 MB." };
    if (body === "read before") {
      await receiver.report(new ArgumentError("request", READ_BEFORE), { id, name });
      return { status: 500, text: READ_BEFORE };
    }
    if (!(await isSigned(body.chunks, incoming.header("x-hub-signature-256")))) {
      return { status: 401, text: "X-Hub-Signature-256 is missing, or was not made with this webhook's secret." };
    }
    if (!/^\w{1,100}$/.test(name) || !DELIVERY_ID.test(id)) {
      return { status: 400, text: "X-GitHub-Event or X-GitHub-Delivery is missing or malformed." };
    }
    const payload = payloadIn(body);
    if (payload === undefined)
      return { status: 400, text: "The body is not a JSON object, or a form with one as its payload." };

    const hook = incoming.header("x-github-hook-id") ?? "";
    const hookId = /^\d{1,15}$/.test(hook) ? Number(hook) : undefined;

    // GitHub counts a 202 as a success, so it is given only once this copy's own handlers have started.
    let lateAnswer: Answer = { status: 503, text: "An earlier copy may still be running." };
    const onStart = (): void => {
      lateAnswer = { status: 202, text: "Still being handled." };
    };
    const outcome = receiver.handle({ id, hookId, name, payload }, onStart).then(
      (isNew) => ({ status: 200, text: isNew ? "" : "Handled before." }),
      async (error) => {
        // Otherwise a slow `onError` would turn the failure into a 202.
        lateAnswer = { status: 500, text: "The delivery could not be handled." };
        await receiver.report(error, { id, name });
        return lateAnswer;
      },
    );
    incoming.keepAlive?.(outcome);
    // In steps of 100 ms, since Node keeps a list of timers for each duration.
    const spent = Math.round((performance.now() - arrival) / 100) * 100;
    return new Promise((resolve) => {
      const cancel = startTimer(Math.max(0, ANSWER_WITHIN - spent), () => resolve(lateAnswer));
      void outcome.then((answer) => {
        cancel();
        resolve(answer);
      });
    });
  };
}
