export { type HubwrightOptions, hubwright } from "./plugin.js";
