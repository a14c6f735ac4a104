import { plainTypes } from '../compiler/checked-text.js';
import { type TypeScript, ts } from '../compiler/typescript.js';

export function readable(parts: readonly TypeScript.SymbolDisplayPart[] | undefined): string {
  return plainTypes(ts.displayPartsToString(parts as TypeScript.SymbolDisplayPart[]))
    .replace(/^\(alias\) /, '')
    .replace(/\n(import|export) [\w$.]+$/, '')
    .replace(/^module ".*"$/, 'module');
}

export function withDocs(
  signature: string,
  documentation: TypeScript.SymbolDisplayPart[] = [],
  tags: TypeScript.JSDocTagInfo[] = [],
): string {
  const tagLines = tags.map(({ name, text }) => `@${name} ${ts.displayPartsToString(text)}`.trim()).join('\n');
  return [signature, ts.displayPartsToString(documentation), tagLines].filter(Boolean).join('\n\n');
}

/** A method of a frame without the type parameters that carry its rows. */
export function plainSignature({
  name,
  parent,
  parameters,
  typeParameters = [] as never,
  type,
}: TypeScript.MethodDeclaration): string {
  const plain = (written: TypeScript.TypeNode | undefined): string => {
    const text = typeParameters.reduce(
      (so, parameter) =>
        so.replace(
          new RegExp(String.raw`\b${parameter.name.text}\b`, 'g'),
          parameter.constraint?.getText() ?? parameter.name.text,
        ),
      written?.getText() ?? 'any',
    );
    return text
      .replace(/\b(DataFrame|GroupedData|Column)<.*>(?=(\[\])?$)/s, '$1')
      .replace(/\bColumns<R>\[number\]|\bColumnOrName<R>/g, 'string | Column')
      .replace(/\bColumns<R>/g, '(string | Column)[]')
      .replace(/\bColumnName<R>/g, 'string')
      .replace(/\bR\b/g, 'Row')
      .replace(/\s+/g, ' ');
  };
  const listed = parameters
    .filter((parameter) => parameter.name.getText() !== 'this')
    .map(
      (each) =>
        `${each.dotDotDotToken ? '...' : ''}${each.name.getText()}${each.questionToken ? '?' : ''}: ${plain(each.type)}`,
    );
  return `${(parent as TypeScript.ClassDeclaration).name?.text}.${name.getText()}(${listed.join(', ')}): ${plain(type)}`;
}
