const HIDDEN = '[hidden]';
const SECRET_NAME =
  /secret|passw|passphrase|pwd|\bpass\b|token|key|sas|credential|auth|sig|cookie|connection.?string|bearer|header|env\./i;
/** In these URLs what comes before the `@` is a container. */
const CONTAINER = /^(wasbs?|abfss?):\/\/[a-z\d$-]+@$/i;

/** Text without what may be a secret: a URL's user and parameters, a `password=…`, or a long random word. */
export function withoutSecrets(text: string): string {
  return text
    .replace(/[a-z][a-z\d+.-]{0,30}:\/\/\S*@/gi, (start) =>
      CONTAINER.test(start) ? start : `${start.slice(0, start.indexOf('//') + 2)}${HIDDEN}@`,
    )
    .replace(/(:\/\/[^\s?;#]*[?;#])\S+/g, `$1${HIDDEN}`)
    .replace(/\b(Bearer|Basic) +\S+/gi, `$1 ${HIDDEN}`)
    .replace(
      /(?<![\w.-])([\w.-]+)(["']? *[=:] *)(?!\/\/)("[^"]*"|'[^']*'|\{[^}]*\}|[^\s;&,]+)/g,
      (_, name: string, sign: string, value: string) =>
        name + sign + (SECRET_NAME.test(name) ? HIDDEN : withoutSecrets(value)),
    )
    .replace(/[\w+/]{40,}=+|[\w+]{32,}/g, HIDDEN);
}

/** A setting's value, as it may be shown. */
export function shownValue(key: string, value: string): string {
  return SECRET_NAME.test(key) ? HIDDEN : withoutSecrets(value);
}
