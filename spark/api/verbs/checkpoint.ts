import type { DataFrame } from '../data-frame.js';

export async function checkpoint(frame: DataFrame): Promise<DataFrame> {
  const kept = frame.select('*').cache();
  await kept.count();
  return kept;
}
