/** Work that concurrent callers share. It takes no signal, so one caller's abort cannot end it for the rest. */
export class SharedWork<T> {
  readonly #running = new Map<string, Promise<T>>();

  /** Starts `work`, or joins the run that is under way for `key`. */
  run(key: string, work: () => Promise<T>): Promise<T> {
    const running = this.#running.get(key) ?? work().finally(() => this.#running.delete(key));
    this.#running.set(key, running);
    return running;
  }
}
