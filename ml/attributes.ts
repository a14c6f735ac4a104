import type { Metadata, StructField } from '../spark/plan/types.js';

/** What Spark's `ml_attr` metadata says of a column, or of one entry of a vector. */
export interface Attribute {
  readonly type?: 'numeric' | 'nominal' | 'binary';
  readonly name?: string;
  /** The name of each category. */
  readonly vals?: readonly string[];
  readonly num_vals?: number;
  /** Whether the categories have an order. */
  readonly ord?: boolean;
}

interface Group {
  readonly num_attrs?: number;
  readonly attrs?: Partial<Record<NonNullable<Attribute['type']>, (Attribute & { idx: number })[]>>;
}

export function attributeOf({ metadata }: StructField): Attribute {
  return metadata?.ml_attr ?? {};
}

/** Undefined for a continuous attribute, and for a nominal one that does not say. */
export function categoryCount(attribute: Attribute | undefined): number | undefined {
  if (attribute?.type === 'binary') return 2;
  return attribute?.type === 'nominal' ? (attribute.vals?.length ?? attribute.num_vals) : undefined;
}

export function vectorSize({ metadata }: StructField): number | undefined {
  return (metadata?.ml_attr as Group | undefined)?.num_attrs;
}

/** By position in the vector, with holes where nothing is known. */
export function vectorAttributes({ metadata }: StructField): (Attribute | undefined)[] {
  const attributes: Attribute[] = [];
  for (const [type, members] of Object.entries((metadata?.ml_attr as Group | undefined)?.attrs ?? {}))
    for (const { idx, ...attribute } of members) attributes[idx] = { ...attribute, type: type as Attribute['type'] };
  return attributes;
}

export function featureNames(field: StructField): (string | undefined)[] {
  return vectorAttributes(field).map((attribute) => attribute?.name);
}

export function attributeMetadata(attribute: Attribute): Metadata {
  return { ml_attr: attribute };
}

export function vectorMetadata(
  size: number | undefined,
  attributes?: readonly (Attribute | undefined)[],
): Metadata | undefined {
  if (size === undefined) return undefined;
  if (!attributes) return { ml_attr: { num_attrs: size } };
  const attrs: NonNullable<Group['attrs']> = {};
  attributes.forEach((attribute, idx) => {
    if (!attribute) return;
    const { type = 'numeric', ...rest } = attribute;
    (attrs[type] ??= []).push({ ...rest, idx });
  });
  return { ml_attr: { num_attrs: size, attrs } };
}
