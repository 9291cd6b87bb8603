import { PullsBase } from "./generated/pulls.js";

export class Pulls extends PullsBase {}
