import { isDeclaredIn } from '../service.js';
import { type TypeScript, ts } from '../typescript.js';

export function isSparkType(type: TypeScript.Type, ...names: string[]): boolean {
  const symbol = type.getNonNullableType().getSymbol();
  return symbol !== undefined && names.includes(symbol.name) && isDeclaredIn('spark/', symbol.declarations?.[0]);
}

/** Whether a value is a frame, or a frame's rows in groups. */
export function isFrame(type: TypeScript.Type): boolean {
  return isSparkType(type, 'DataFrame', 'GroupedData');
}

/** The columns that a frame's type lists, or undefined when it is loose or no frame. */
export function columnsOf(type: TypeScript.Type, checker: TypeScript.TypeChecker): TypeScript.Symbol[] | undefined {
  if (!isFrame(type)) return undefined;
  const row = checker.getTypeArguments(type.getNonNullableType() as TypeScript.TypeReference).at(0);
  const isListed = row && row.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection) && !row.getStringIndexType();
  return isListed ? row.getProperties() : undefined;
}
