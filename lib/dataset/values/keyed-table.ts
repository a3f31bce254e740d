import { copyOf } from './codec';
import { identityOf } from './identity';

export interface Entry<V> {
  readonly key: unknown;
  value: V;
}

/** A map whose keys compare by value. A string or a number is its own key, which is the fast and usual case. */
export class KeyedTable<V> {
  /** In the order in which they were added. */
  readonly entries: Entry<V>[] = [];
  private readonly simple = new Map<unknown, Entry<V>>();
  private readonly compound = new Map<string, Entry<V>>();

  find(key: unknown): Entry<V> | undefined {
    return typeof key === 'object' ? this.compound.get(identityOf(key)) : this.simple.get(key);
  }

  add(key: unknown, value: V): Entry<V> {
    const entry = { key: typeof key === 'string' ? detached(key) : copyOf(key), value };
    if (typeof key === 'object') this.compound.set(identityOf(key), entry);
    else this.simple.set(entry.key, entry);
    this.entries.push(entry);
    return entry;
  }
}

const SHORTEST_VIEW = 13;

/** V8 makes a long substring a view, which would keep alive the whole block of input that it was cut from. */
function detached(text: string): string {
  return text.length < SHORTEST_VIEW ? text : (JSON.parse(JSON.stringify(text)) as string);
}
