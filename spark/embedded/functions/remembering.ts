const MAX_REMEMBERED = 256;

/** Keeps what `compile` made of recent patterns, since rows mostly share a few. */
export function remembering<Compiled>(compile: (pattern: string) => Compiled): (pattern: string) => Compiled {
  const known = new Map<string, Compiled>();
  return (pattern) => {
    if (!known.has(pattern)) {
      if (known.size >= MAX_REMEMBERED) known.clear();
      known.set(pattern, compile(pattern));
    }
    return known.get(pattern)!;
  };
}
