// The routes of plain stored things, such as milestones, variables and environments.

import { remove, sameName } from "../state/repository.js";
import { type Context, type Route, route } from "./context.js";
import { paged, pagedIn } from "./paging.js";
import type { Params } from "./params.js";
import { created, found, NO_CONTENT, ok, type Refusal, type Reply, validationFailed } from "./reply.js";

export interface StoredKind<Item extends object> {
  /** Its name in GitHub's errors, such as `Milestone`. */
  resource: string;
  /** The list that holds them. It may refuse, as for an environment that does not exist. */
  items(context: Context, params: Params): Item[];
  /** The path parameter that names one, and the field that it is compared with, ignoring case. */
  key: [param: string, field: keyof Item & string];
  /** The parameters that are copied to the fields of the same name. `new_x` goes to `x`. */
  fields: readonly string[];
  /** A field that no two may share, ignoring case. */
  unique?: keyof Item & string;
  /** The refusal for a `unique` field that is taken. Default: 422 `already_exists`. */
  taken?(): Refusal;
  /** A new one with its defaults, before the parameters are copied. */
  make(context: Context, params: Params): Item;
  /** Refuses or normalises a copy that has the parameters, before it is stored. */
  check?(context: Context, item: Item, before: Item | undefined): void;
  view(context: Context, item: Item, params: Params): object;
  /** Runs after a change, to emit events or tidy up. */
  changed?(context: Context, action: "created" | "edited" | "deleted", item: Item, before: Item): void;
}

interface ListOptions<Item> {
  /** The field that holds the items, beside `total_count`. Default: a bare array. */
  envelope?: string;
  /** The parameters that `select` heeds. */
  knows?: readonly string[];
  /** Filters and sorts. */
  select?(items: Item[], params: Params, context: Context): Item[];
}

/** With `isSilent`, a write answers 201 with `{}` for a new item, and 204 for a changed one. */
interface WriteOptions {
  isSilent?: boolean;
}

export class Stored<Item extends object> {
  readonly #kind: StoredKind<Item>;

  constructor(kind: StoredKind<Item>) {
    this.#kind = kind;
  }

  find(context: Context, params: Params): Item | undefined {
    const [param, field] = this.#kind.key;
    return this.#kind.items(context, params).find((item) => sameName(String(item[field]), String(params[param])));
  }

  /** Makes an item, or changes `item`. */
  save(context: Context, params: Params, item?: Item): Item {
    const { resource, items, fields, unique, taken, make, check, changed } = this.#kind;
    const all = items(context, params);
    const before = item && { ...item };
    const draft = before ? { ...before } : make(context, params);
    for (const name of fields) {
      if (params[name] !== undefined) Reflect.set(draft, name.replace(/^new_/, ""), params[name]);
    }
    check?.(context, draft, before);
    if (unique && all.some((other) => other !== item && sameName(String(other[unique]), String(draft[unique])))) {
      throw taken?.() ?? validationFailed(resource, unique, "already_exists");
    }
    if ("updated_at" in draft) draft.updated_at = context.now;
    const saved = item ? Object.assign(item, draft) : draft;
    if (!item) all.push(saved);
    changed?.(context, item ? "edited" : "created", saved, before ?? saved);
    return saved;
  }

  remove(context: Context, params: Params, item: Item): void {
    remove(this.#kind.items(context, params), item);
    this.#kind.changed?.(context, "deleted", item, item);
  }

  list({ envelope, knows = [], select = (items) => items }: ListOptions<Item> = {}): Route {
    return route<Params>(knows, (context, params) => {
      const all = select(this.#kind.items(context, params), params, context);
      const view = (item: Item): object => this.#kind.view(context, item, params);
      return envelope ? pagedIn(envelope, context, all, view) : paged(context, all, view);
    });
  }

  get(): Route {
    return route<Params>([], (context, params) =>
      ok(this.#kind.view(context, found(this.find(context, params)), params)),
    );
  }

  create({ isSilent }: WriteOptions = {}): Route {
    return this.#write(
      () => undefined,
      (view) => created(isSilent ? {} : view),
    );
  }

  update({ isSilent }: WriteOptions = {}): Route {
    return this.#write(
      (context, params) => found(this.find(context, params)),
      (view) => (isSilent ? NO_CONTENT : ok(view)),
    );
  }

  /** Creates or updates. `make` takes the key from the path. */
  put({ isSilent }: WriteOptions = {}): Route {
    return this.#write(
      (context, params) => this.find(context, params),
      (view, isNew) => (isSilent ? (isNew ? created({}) : NO_CONTENT) : ok(view)),
    );
  }

  delete(): Route {
    return route<Params>([], (context, params) => {
      this.remove(context, params, found(this.find(context, params)));
      return NO_CONTENT;
    });
  }

  #write(
    locate: (context: Context, params: Params) => Item | undefined,
    reply: (view: object, isNew: boolean) => Reply,
  ): Route {
    return route<Params>(this.#kind.fields, (context, params) => {
      const item = locate(context, params);
      return reply(this.#kind.view(context, this.save(context, params, item), params), !item);
    });
  }
}
