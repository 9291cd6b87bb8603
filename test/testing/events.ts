import { parseEvent } from "hubwright/webhooks";
import { onTestFinished } from "vitest";
import { emitted } from "../../src/testing/areas/events.js";
import { AREAS } from "../../src/testing/areas/index.js";
import { type Listener, on } from "../../src/testing/server/context.js";

/** The events that the fake emits from now until the test ends, each named `event.action` and validated strictly. */
export function recordEvents(wanted = /./): { name: string; payload: any }[] {
  const events: { name: string; payload: any }[] = [];
  const listeners = AREAS.listeners as Listener[];
  listeners.push(
    on(emitted, (_, { name, action, payload }) => {
      if (!wanted.test(name)) return;
      const checked = parseEvent(name, JSON.parse(JSON.stringify(payload())), { validation: "strict" });
      events.push({ name: action ? `${name}.${action}` : name, payload: checked });
    }),
  );
  onTestFinished(() => void listeners.pop());
  return events;
}
