export { appAuth } from "./app.js";
export type * from "./app-options.js";
export { basicAuth, oauthAppAuth } from "./basic.js";
export { deviceFlow } from "./device-flow.js";
export type * from "./oauth-options.js";
export { userAuth } from "./user.js";
export { createAuthorizeUrl, exchangeCode } from "./web-flow.js";
export { verifyWebhook } from "./webhook.js";
