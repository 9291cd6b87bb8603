import { ignore, onAbort } from "../../support/wait.js";

/**
 * Loads the numbers `first` to `last`, up to `width` at once, and gives the results in order.
 * Whatever is still loading when the reader stops, or one load fails, is aborted.
 */
export async function* readAhead<T>(
  range: { first: number; last: number; width: number },
  outer: AbortSignal | undefined,
  load: (number: number, signal: AbortSignal) => Promise<T>,
): AsyncGenerator<T> {
  outer?.throwIfAborted();
  const controller = new AbortController();
  const forget = onAbort(outer, () => controller.abort(outer?.reason));
  const loading: Promise<T>[] = [];
  let upcoming = range.first;
  try {
    while (upcoming <= range.last || loading.length > 0) {
      while (upcoming <= range.last && loading.length < range.width) {
        const result = load(upcoming++, controller.signal);
        // It is awaited later, and may fail before then.
        result.catch(ignore);
        loading.push(result);
      }
      yield await (loading.shift() as Promise<T>);
    }
  } finally {
    forget();
    controller.abort();
  }
}
