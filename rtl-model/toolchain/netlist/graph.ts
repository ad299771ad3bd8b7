/** Graph walks without recursion, since netlists can be tens of thousands of nodes deep. */

/**
 * All that the roots reach, each item after those it depends on.
 * `onLoop` receives each loop met, every item depending on the next and the last on the first.
 */
export function dependencyOrder<T>(
  roots: Iterable<T>,
  dependenciesOf: (item: T) => readonly T[],
  onLoop?: (loop: T[]) => void,
): T[] {
  const order: T[] = [];
  const finished = new Map<T, boolean>();
  const stack: { item: T; dependencies: readonly T[]; next: number }[] = [];
  const visit = (item: T): void => {
    if (!finished.has(item)) {
      finished.set(item, false);
      stack.push({ item, dependencies: dependenciesOf(item), next: 0 });
    } else if (onLoop && !finished.get(item)) {
      onLoop(stack.slice(stack.findIndex((frame) => frame.item === item)).map((frame) => frame.item));
    }
  };
  for (const root of roots) {
    visit(root);
    while (stack.length > 0) {
      const frame = stack[stack.length - 1];
      if (frame.next < frame.dependencies.length) {
        visit(frame.dependencies[frame.next++]);
      } else {
        stack.pop();
        finished.set(frame.item, true);
        order.push(frame.item);
      }
    }
  }
  return order;
}

/** Adds a value to the list under a key. */
export function append<K, V>(lists: Map<K, V[]>, key: K, value: V): void {
  const list = lists.get(key);
  if (list) list.push(value);
  else lists.set(key, [value]);
}

/** The items that depend on themselves, directly or not (Kosaraju's strongly connected components). */
export function itemsOnLoops<T>(items: readonly T[], dependenciesOf: (item: T) => readonly T[]): Set<T> {
  const users = new Map<T, T[]>();
  for (const item of items) for (const dependency of dependenciesOf(item)) append(users, dependency, item);
  const assigned = new Set<T>();
  const onLoops = new Set<T>();
  for (const item of dependencyOrder(items, dependenciesOf).reverse()) {
    if (assigned.has(item)) continue;
    const component = dependencyOrder([item], (member) => (users.get(member) ?? []).filter((u) => !assigned.has(u)));
    const loops = component.length > 1 || dependenciesOf(item).includes(item);
    for (const member of component) {
      assigned.add(member);
      if (loops) onLoops.add(member);
    }
  }
  return onLoops;
}
