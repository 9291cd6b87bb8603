/**
 * A piece of state that an area keeps for each repository, account, world or other object. It is made on first use.
 *
 * ```ts
 * const milestonesOf = slot<RepoState, MilestoneRecord[]>(() => []);
 * ```
 */
export function slot<Holder extends object, Value>(make: (holder: Holder) => Value): (holder: Holder) => Value {
  const values = new WeakMap<Holder, Value>();
  return (holder) => {
    if (!values.has(holder)) values.set(holder, make(holder));
    return values.get(holder) as Value;
  };
}
