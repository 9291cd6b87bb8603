import type { Area } from "../../server/area.js";
import { search } from "./search.js";
export const searchArea: Area = {
  routes: search,
};
