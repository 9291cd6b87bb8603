export * from "./call-errors.js";
export * from "./github-error.js";
export * from "./http-errors.js";
