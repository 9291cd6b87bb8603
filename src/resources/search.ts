import { SearchBase } from "./generated/search.js";

export class Search extends SearchBase {}
