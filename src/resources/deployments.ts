import { DeploymentsBase } from "./generated/deployments.js";

export class Deployments extends DeploymentsBase {}
