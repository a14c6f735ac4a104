/** The package that an import names, or undefined when it names a file. */
export function packageName(specifier: string): string | undefined {
  return /^(?:@[\w.-]+\/)?\w[\w.-]*(?=\/|$)/.exec(specifier)?.[0];
}

/** A sentence on how to get the package that an import names. */
export function installAdvice(specifier: string): string {
  const name = packageName(specifier);
  return name && name !== 'typespark' ? ` If it is a package, install it with %npm install ${name}` : '';
}
