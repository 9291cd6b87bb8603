import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";

setFlagsFromString("--expose-gc");
const collectGarbage = runInNewContext("gc");

/** A stream of `text` in chunks of one byte. `held` is how many of them its reader still had at the end. */
export function dribble(text: string) {
  const bytes = Buffer.from(text);
  const given: WeakRef<Uint8Array>[] = [];
  const pull = async (controller: ReadableStreamDefaultController) => {
    if (given.length < bytes.length) {
      const chunk = Uint8Array.of(bytes[given.length] as number);
      given.push(new WeakRef(chunk));
      return controller.enqueue(chunk);
    }
    // A WeakRef keeps its target until the end of the task that made it.
    await new Promise(setImmediate);
    collectGarbage();
    source.held = given.filter((chunk) => chunk.deref()).length;
    controller.close();
  };
  const source = { stream: new ReadableStream<Uint8Array>({ pull }, { highWaterMark: 0 }), held: Number.NaN };
  return source;
}
