import { afterEach, vi } from "vitest";
import "./loopback-only.js";

afterEach(() => {
  vi.useRealTimers();
  vi.unstubAllEnvs();
  vi.unstubAllGlobals();
});
