import { ReposBase } from "./generated/repos.js";

export class Repos extends ReposBase {}
