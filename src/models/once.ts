/** Builds a value when it is first asked for. What no call needs then costs next to nothing at start-up. */
export function once<T>(build: () => T): () => T {
  let value: T | undefined;
  return () => {
    value ??= build();
    return value;
  };
}
