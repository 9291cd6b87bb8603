/**
 * Measures waits in whole milliseconds, and never runs back or stands still. It follows the wall
 * clock, which runs on while a laptop sleeps. Where that is set back, or frozen as users' tests
 * often leave it, the monotonic clock stands in, so that a wait still ends.
 */
export class Clock {
  #time = 0;
  #wall = 0;
  #monotonic = 0;

  now(): number {
    const wall = Date.now();
    const monotonic = performance.now();
    const step = wall > this.#wall ? wall - this.#wall : Math.floor(monotonic - this.#monotonic);
    if (step !== 0 || wall !== this.#wall) this.#monotonic = monotonic;
    this.#wall = wall;
    this.#time += Math.max(0, step);
    return this.#time;
  }
}
