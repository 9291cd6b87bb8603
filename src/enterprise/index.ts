// The `hubwright/enterprise` entry point. The main entry point never loads it.
export { EnterpriseClient, type EnterpriseClientOptions } from "./client.js";
export type * from "./enterprise-admin.js";
export type * from "./generated/index.js";
export type { ManageOptions } from "./manage.js";
