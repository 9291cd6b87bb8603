export * from "./call-errors.js";
export * from "./github-error.js";
export * from "./http-errors.js";
export * from "./job-errors.js";
export * from "./protocol-errors.js";
