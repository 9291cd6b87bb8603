export { appAuth } from "../client/auth/app.js";
export type * from "../client/auth/app-options.js";
export { basicAuth, oauthAppAuth } from "../client/auth/basic.js";
export { deviceFlow } from "../client/auth/device-flow.js";
export type * from "../client/auth/oauth-options.js";
export { userAuth } from "../client/auth/user.js";
export { createAuthorizeUrl, exchangeCode } from "../client/auth/web-flow.js";
export { verifyWebhook } from "../client/auth/webhook.js";
